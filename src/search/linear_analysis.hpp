#pragma once

// The eigenvalues of a family's steady state, and where they cross the imaginary axis.

#include <complex>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "morphorod/continuation.hpp"

namespace morphorod::search {

using Point = std::vector<double>;  ///< all parameters

/// growth + i frequency
struct Eigenvalue {
  double growth = 0;
  double frequency = 0;  ///< angular, and not negative
  double error = 0;      ///< of the complex value
  /// True if this is no mode, but the point where infinitely many accumulate.
  bool accumulation = false;
};

/// A mode's complex amplitudes along the grid.
struct Profiles {
  std::vector<double> arclength;
  std::map<std::string, std::vector<std::complex<double>>> fields;
};

struct Mode : Eigenvalue {
  int cells = 0;           ///< of the grid that met the tolerance
  Profiles profiles = {};  ///< empty for the accumulation point
};

struct Modes {
  std::vector<Mode> leading;
  /// The rate of a real mode that is known to decay, however slowly, and is left out of the leading ones.
  std::optional<double> creep = {};
};

struct Leader {
  Eigenvalue leading;   ///< NaN after a failure
  std::string failure;  ///< why this point has no result, or empty
};

/// An eigenvalue on the imaginary axis. Its frequency is 0 if it is real.
struct Onset : HopfPoint {
  std::string plane;
  BifurcationType type = BifurcationType::hopf;
  bool boundary = true;  ///< no other mode of the plane is unstable, so its stability changes here
};

/// An interval of one parameter.
struct Side {
  int parameter = 0;
  double from = 0, to = 0;
};

enum class Wanted { all, first, first_hopf };

struct NeutralPoint {
  Point parameters;
  double frequency = 0;
  double error = 0;  ///< distance from the true curve, as a fraction of the box
  bool boundary = true;
};
/// A closed one ends with its first point.
using NeutralCurve = std::vector<NeutralPoint>;

/// Told the fraction of the work that is done. It may throw to interrupt it.
using Progress = std::function<void(double)>;

/// Tolerances are relative, and a computation that fails throws SolverError.
class LinearAnalysis {
 public:
  virtual ~LinearAnalysis() = default;

  /// The `count` modes of a plane that grow fastest. If fewer lie to the right of an accumulation point, that
  /// point ends the list.
  virtual Modes modes(const Point& point, const std::string& plane, int count, double tolerance) const = 0;
  /// The first of them at each point.
  virtual std::vector<Leader> leaders(std::span<const Point> points, const std::string& plane,
                                      double tolerance, const Progress& progress) const = 0;
  /// Those of all the planes, in order along the side. If only the first is wanted, there is at most one.
  std::vector<Onset> onsets(const Point& point, const std::vector<std::string>& planes, const Side& side,
                            Wanted wanted, double tolerance, const Progress& progress) const;
  /// The curves of Hopf points that meet any of `seed_lines` lines across the box, each way.
  virtual std::vector<NeutralCurve> neutral_curves(const Point& point, const std::string& plane,
                                                   const std::array<Side, 2>& box, double tolerance,
                                                   const Progress& progress) const = 0;
  /// The box's edges are among them.
  virtual int seed_lines() const = 0;

 protected:
  /// True if the plane's modes are found among those of all others, in one model that is not confined.
  virtual bool shares_model(const Point& /*point*/, const std::string& /*plane*/) const { return false; }
  /// Of one plane, or of several that share a model.
  virtual std::vector<Onset> scan(const Point& point, const std::vector<std::string>& planes,
                                  const Side& side, Wanted wanted, double tolerance,
                                  const Progress& progress) const = 0;
};

}  // namespace morphorod::search
