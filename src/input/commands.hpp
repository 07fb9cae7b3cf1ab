#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace morphorod::input {

struct CommandInfo {
  std::string_view name;
  std::string_view description;
  std::string_view example;
};

/// The commands that compute a result from a case.
inline constexpr std::array<CommandInfo, 8> study_commands{{
    {"stability", "Leading eigenvalues and modes of the straight rod",
     "morphorod stability --chi 45 -o modes.h5\n"
     "morphorod stability --eta 1 --chi 0 --follower 40    # a follower force and no field"},
    {"onset", "Every Hopf point in an interval; over a second parameter, neutral curves",
     "morphorod onset --chi -50:200\n"
     "morphorod onset --chi -50:200 --xi 1e-7:5e-6:30:log -o neutral.h5"},
    {"map", "Stability of the straight rod over a grid of parameters",
     "morphorod map --xi 1e-7:5e-6:61 --chi -50:200:101 -o map.h5"},
    {"simulate", "Time integration from a disturbed straight rod or a stored state",
     "morphorod simulate --chi 100 --until 50 -o motion.h5"},
    {"cycle", "One limit cycle, with its Floquet multipliers",
     "morphorod cycle --motion 3d --chi 100 -o cycle.h5"},
    {"branch", "The cycles born at the first Hopf point, and the branches that leave them",
     "morphorod branch --chi 0:100 -o branch.h5\n"
     "morphorod branch --from cycle.h5 --eta 0.7:1"},
    {"threshold", "Where the first planar cycle first loses stability",
     "morphorod threshold\n"
     "morphorod threshold --xi 1e-6:5e-6:20 -o thresholds.h5"},
    {"follow", "A located bifurcation as a curve in two parameters",
     "morphorod follow --from threshold.h5 --xi 1e-6:1e-5 --chi 0:200 -o curve.h5"},
}};

inline std::vector<std::string> study_command_names() {
  std::vector<std::string> names;
  for (const auto& command : study_commands) names.emplace_back(command.name);
  return names;
}

}  // namespace morphorod::input
