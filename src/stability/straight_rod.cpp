#include "stability/straight_rod.hpp"

#include <algorithm>

#include "rod/family.hpp"
#include "rod/parameters.hpp"
#include "rod/state_places.hpp"
#include "stability/known_physics.hpp"
#include "stability/neutral_curves.hpp"
#include "stability/onset.hpp"
#include "stability/sweep.hpp"

namespace morphorod::stability {
namespace {

using rod::from_vector;
using rod::motion_named;
using search::Point;

/// The straight rod at a Hopf point, on a mesh that suits the motion up to twice that drive.
search::Onset onset_at(RodParameters parameters, int parameter, const HopfPoint& point) {
  const rod::ParameterInfo& info = rod::parameter_table[parameter];
  parameters.*info.member = info.role == rod::Role::material ? point.value : 2 * point.value;
  auto model = rod::RodModel::make(point.plane, parameters);
  parameters.*info.member = point.value;
  std::vector<double> straight(model->layout().size());
  return {{std::move(model), rod::to_vector(parameters), std::move(straight), point.frequency, point.error,
           point.destabilising},
          rod::name_of(point.plane),
          BifurcationType::hopf,
          point.boundary};
}

/// The share of a mode's squared bending that is about d2.
double share_of_xz(const search::Solution& state, const krylov::Eigenpair& mode) {
  const rod::RodModel& model = rod::rod_of(*state.model);
  if (model.motion() != Motion::spatial) return model.motion() == Motion::xz ? 1 : 0;
  const std::vector<double> weights = model.weights();
  std::array<double, 3> squares{};
  for (int i = 0; i < model.size_in_cells(); ++i) {
    squares.at(rod::cell_places()[i % rod::cell_places().size()].component) +=
        weights[i] * (mode.real[i] * mode.real[i] + mode.imaginary[i] * mode.imaginary[i]);
  }
  return squares[1] / (squares[0] + squares[1]);
}

/// It lists no real crossings, since neither the field nor a follower force can hold the rod bent.
class ClosedForm final : public search::LinearAnalysis {
 public:
  search::Modes modes(const Point& point, const std::string& plane, int count,
                      double tolerance) const override {
    search::Modes result{{}, creep_rate(from_vector(point), motion_named(plane))};
    for (Mode& mode : leading_eigenvalues(from_vector(point), motion_named(plane), count, tolerance)) {
      search::Profiles& profiles = result.leading.emplace_back(search::Mode{mode, mode.cells}).profiles;
      if (mode.accumulation) continue;
      for (int i = 0; i < shape_points; ++i) profiles.arclength.push_back(i / (shape_points - 1.0));
      profiles.fields = {{"displacement", std::move(mode.shape.displacement)},
                         {"kappa", std::move(mode.shape.kappa)}};
    }
    return result;
  }

  std::vector<search::Leader> leaders(std::span<const Point> points, const std::string& plane,
                                      double tolerance, const search::Progress& /*progress*/) const override {
    std::vector<PlaneProblem> problems;
    const Motion motion = motion_named(plane);
    for (const Point& point : points) problems.push_back(reduce(from_vector(point), motion));
    return sweep(problems, tolerance);
  }

  std::vector<search::Onset> scan(const Point& point, const std::vector<std::string>& planes,
                                  const search::Side& side, search::Wanted wanted, double tolerance,
                                  const search::Progress& /*progress*/) const override {
    const RodParameters parameters = from_vector(point);
    const std::string& plane = planes.front();
    const auto [parameter, from, to] = side;
    std::vector<search::Onset> found;
    if (wanted == search::Wanted::all) {
      for (const HopfPoint& each :
           hopf_points(parameters, motion_named(plane), parameter, from, to, tolerance))
        found.push_back(onset_at(parameters, parameter, each));
    } else if (const auto first =
                   first_hopf_point(parameters, motion_named(plane), parameter, from, to, tolerance)) {
      found.push_back(onset_at(parameters, parameter, *first));
    }
    return found;
  }

  std::vector<search::NeutralCurve> neutral_curves(const Point& point, const std::string& plane,
                                                   const std::array<search::Side, 2>& box, double tolerance,
                                                   const search::Progress& progress) const override {
    const auto side = [&](int i) { return Side{box.at(i).parameter, box.at(i).from, box.at(i).to}; };
    std::vector<search::NeutralCurve> found;
    for (const NeutralCurve& curve : stability::neutral_curves(from_vector(point), motion_named(plane),
                                                               {side(0), side(1)}, tolerance, progress)) {
      auto& points = found.emplace_back();
      for (const NeutralPoint& each : curve)
        points.push_back({rod::to_vector(each.parameters), each.frequency, each.error, each.boundary});
    }
    return found;
  }

  int seed_lines() const override { return stability::seed_lines; }
};

}  // namespace

StraightRod::StraightRod() : Subject(rod::family()) {}

std::vector<std::string> StraightRod::planes_of(const std::string& motion, const Point& point) const {
  std::vector<std::string> found = Subject::planes_of(motion, point);
  const RodParameters values = from_vector(point);
  const rod::Form form(values);
  if (values.eta == 1 && form.allows(Motion::xz) && form.allows(Motion::yz)) found.resize(1);
  if (values.eta > 1 || (values.eta == 1 && !form.allows(Motion::xz) && form.allows(Motion::yz)))
    std::ranges::reverse(found);
  return found;
}

bool StraightRod::lies_along(const std::string& plane, const search::Solution& state,
                             const krylov::Eigenpair& mode) const {
  // A mode that whirls has equal shares, and counts for both. The margin keeps a change of grid from losing
  // one.
  constexpr double least_share = 0.48;
  const double share = share_of_xz(state, mode);
  return state.model->unconfined() || (motion_named(plane) == Motion::xz ? share : 1 - share) > least_share;
}

std::string StraightRod::why_no_rest(const Point& point) const {
  if (!rod::has_no_distinct_rest(from_vector(point))) return {};
  return "nothing singles out the lean at which a pinned or free rod with a natural curvature and no weight "
         "rests, and each lean has its own eigenvalues and onsets; use cycle, branch, simulate or attractors";
}

bool StraightRod::have_alike_models(const Point& a, const Point& b) const {
  const RodParameters first = from_vector(a), second = from_vector(b);
  return rod::Form(first) == rod::Form(second) && first.base == second.base;
}

search::Subject::PileUp StraightRod::pile_up(const Point& point, const std::string& plane) const {
  const PlaneProblem problem = reduce(from_vector(point), motion_named(plane));
  return {-problem.rate, problem.creeps() && closed_form_holds(from_vector(point))};
}

search::Profiles StraightRod::profiles(const search::Solution& state, const krylov::Eigenpair& mode) const {
  constexpr double small_bend = 1e-6;
  const double step = small_bend / std::max(mode.real.norm(), mode.imaginary.norm());
  const auto bent = [&](const dynamics::Vector& part) {
    const dynamics::Vector values = state.states + step * part;
    return *family.shape(*state.model, dynamics::entries(values), state.parameters);
  };
  const Shape rest = bent(0 * mode.real), real = bent(mode.real), imaginary = bent(mode.imaginary);
  // The curvature about d2 bends towards +x, and that about d1 towards -y.
  const bool in_xz = share_of_xz(state, mode) >= 0.5;
  const std::size_t along = in_xz ? 0 : 1, about = 1 - along;
  std::vector<Complex> displacement, kappa;
  for (std::size_t i = 0; i < real.arclength.size(); ++i) {
    const auto change = [&](auto value_in) {
      return Complex(value_in(real) - value_in(rest), value_in(imaginary) - value_in(rest));
    };
    displacement.push_back(change([&](const Shape& shape) { return shape.centreline[i][along]; }));
    kappa.push_back((in_xz ? 1.0 : -1.0) *
                    change([&](const Shape& shape) { return shape.fields.at("kappa")[2 * i + about]; }));
  }
  const Complex largest = std::ranges::max(displacement, {}, [](Complex value) { return std::abs(value); });
  for (auto* values : {&displacement, &kappa}) {
    for (Complex& value : *values) value /= largest;
  }
  return {real.arclength, {{"displacement", std::move(displacement)}, {"kappa", std::move(kappa)}}};
}

const search::LinearAnalysis* StraightRod::accelerator(const Point& point) const {
  static const ClosedForm closed_form;
  return closed_form_holds(from_vector(point)) ? &closed_form : nullptr;
}

const StraightRod& straight_rod() {
  static const StraightRod rod;
  return rod;
}

}  // namespace morphorod::stability
