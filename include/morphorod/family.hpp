#pragma once

/// @file
/// A family of models, which gets the whole command line: case files, result files, MPI sweeps and plots.
/// The rod is one; `make_family` in pde.hpp writes one from a differential equation.

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "morphorod/model.hpp"

namespace morphorod {

/// A number that users set, with its default and its range.
struct Parameter {
  std::string name;  ///< lower-case letters, digits and underscores; it becomes an option and a column
  double value = 0;  ///< by default
  std::string description = {};
  std::string unit = {};
  double above = -std::numeric_limits<double>::infinity();   ///< values must exceed this
  double at_most = std::numeric_limits<double>::infinity();  ///< and not exceed this
  /// A drive unsettles the steady state as it grows from zero, so searches for cycles go that way.
  bool drive = false;
  /// Of the first drive: where `onset` and `threshold` look unless they are told.
  std::optional<std::array<double, 2>> usual_range = {};
  bool logarithmic = false;  ///< true if equal factors are equal changes
  std::string label = {};    ///< in figures; the description if empty
  std::string symbol = {};   ///< in TeX; the name if empty
  /// If it has any, it takes only these words, which stand for 0, 1, 2 and so on. Nothing is continued in it.
  std::vector<std::string> choices = {};
};

/// A number that is read off a state.
struct Observable {
  /// What a table shows of it over a period: the mean as NAME, or the extent as NAME_min and NAME_max.
  enum class Summary { mean, extent };

  std::string name;
  std::string description = {};
  Summary summary = Summary::mean;
};

/// A state as a curve in space, at stations along it.
struct Shape {
  std::vector<double> arclength;
  std::vector<std::array<double, 3>> centreline;
  /// Optional: the axes of each section, and the tangent.
  std::vector<std::array<std::array<double, 3>, 3>> directors = {};
  /// Each has the same count of numbers for every station.
  std::map<std::string, std::vector<double>> fields = {};
  /// With directors, those of an elliptical section.
  std::array<double, 2> semi_axes = {};
};

/// What it takes to make a model again, as it stands in a result file.
using Attributes = std::map<std::string, std::variant<std::int64_t, double, std::string>>;

/// All that the commands know of a kind of model.
class Family {
 public:
  virtual ~Family() = default;

  /// The program's name. Result files bear it, and are resumed by this family alone.
  virtual std::string name() const = 0;
  /// One line for the help.
  virtual std::string description() const { return {}; }

  /// In the order of the models' parameter vectors. Older result files get the default of one added last.
  virtual std::vector<Parameter> parameters() const = 0;
  /// Throws an InputError if values that are each within their bounds do not go together.
  virtual void validate(ConstView /*parameters*/) const {}

  /// The names of the mirror planes that the steady state's disturbances keep to, if they split so.
  virtual std::vector<std::string> planes() const { return {""}; }
  /// A model for one of those, on a grid that the solvers may refine.
  virtual std::shared_ptr<const Model> make(ConstView parameters, const std::string& plane) const = 0;
  /// Near the steady state from which searches begin. Zero by default.
  virtual std::vector<double> guess(const Model& model, ConstView parameters) const;
  /// The plane that a model is confined to, or a name for having left them all.
  virtual std::string motion_of(const Model& /*model*/) const { return {}; }

  /// By default the number of cells, which serves unless models are confined or their cells fitted.
  virtual Attributes store(const Model& model) const;
  /// InputError if the attributes are not sound.
  virtual std::shared_ptr<const Model> restore(const Attributes& attributes, ConstView parameters) const;

  /// They become the columns of tables and the axes of figures.
  virtual std::vector<Observable> observables() const = 0;
  /// A value for each of those.
  virtual std::vector<double> observe(const Model& model, const Instant& at) const = 0;
  /// Nothing if the family has no geometry.
  virtual std::optional<Shape> shape(const Model& /*model*/, ConstView /*state*/,
                                     ConstView /*parameters*/) const {
    return std::nullopt;
  }
};

/// All of `main`: reads the command line, starts MPI if need be, and returns the exit status. Collective.
int run_program(const Family& family, int argc, char** argv);

}  // namespace morphorod
