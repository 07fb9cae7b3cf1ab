#include "input/vocabulary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "input/units.hpp"
#include "morphorod/errors.hpp"
#include "parsing/numbers.hpp"
#include "parsing/text.hpp"
#include "search/subject.hpp"

namespace morphorod::input {
namespace {

using namespace parsing;

using Text = std::string_view;
using Names = std::vector<std::string>;

constexpr double longest_simulation = 1e6;
constexpr int most_parts = 1'000'000;
/// Results have these columns and attributes beside the parameters.
constexpr Text reserved_names =
    " angle boundary branch cells class command count criticality direction drifts end error family "
    "frequency growth help "
    "index"
    " mode motion note onset orbit other parameter period plane point rate regime run source span stable "
    "state steady task time type ";

std::string parse_path(Text text) {
  if (text.empty()) throw InputError("the file name is empty");
  return std::string(text);
}

/// A colon starts the orbit's name unless it is part of the file's.
StoredStart parse_start(Text text) {
  const std::size_t colon = text.rfind(':');
  std::error_code unreadable;
  if (colon == text.npos || std::filesystem::exists(text, unreadable)) return {parse_path(text), ""};
  return {parse_path(text.substr(0, colon)), std::string(text.substr(colon + 1))};
}

io::Part parse_part(Text text) {
  const auto pieces = split(text, '/');
  if (pieces.size() != 2) throw InputError(fmt::format("'{}' is not of the form I/N, such as 2/10", text));
  const int count = parse_whole_number(pieces[1], 1, most_parts);
  return {static_cast<std::size_t>(parse_whole_number(pieces[0], 1, count)), static_cast<std::size_t>(count)};
}

template <class Number>
Setting bounded(const char* name, Number usual, Number least, Number most, const char* description,
                Names commands) {
  constexpr bool whole = std::is_integral_v<Number>;
  using Stored = std::conditional_t<whole, std::int64_t, double>;
  const std::string key = replaced(name, "-", "_");
  const auto apply = [=](Text text, Job& job) {
    if constexpr (whole) {
      job.request.set(key, Stored{parse_whole_number(text, least, most)});
    } else {
      job.request.set(key, parse_number(text, least, most));
    }
  };
  return {name,
          whole ? "N" : "X",
          description,
          std::move(commands),
          apply,
          {{{key, Stored{usual}}}},
          fmt::format("{}", usual),
          fmt::format("{} to {}", least, most)};
}

Setting run_switch(const char* name, bool RunOptions::*member, const char* description) {
  return {name, "", description, {}, [=](Text text, Job& job) { job.options.*member = parse_switch(text); }};
}

Setting duration(const char* name, double RunOptions::*member, const char* description) {
  return {.name = name,
          .placeholder = "DURATION",
          .description = description,
          .apply = [=](Text text, Job& job) { job.options.*member = parse_duration(text); },
          .usual = fmt::format("{}s", RunOptions().*member)};
}

Setting parameter_setting(const Parameter& parameter) {
  if (const Names& words = parameter.choices; !words.empty()) {
    return {.name = canonical_name(parameter.name),
            .placeholder = fmt::format("{}", fmt::join(words, "|")),
            .description = parameter.description,
            .usual = words.at(static_cast<std::size_t>(parameter.value)),
            .table = "model"};
  }
  Names limits;
  if (std::isfinite(parameter.above)) limits.push_back(fmt::format("above {}", parameter.above));
  if (std::isfinite(parameter.at_most)) limits.push_back(fmt::format("at most {}", parameter.at_most));
  return {.name = canonical_name(parameter.name),
          .placeholder = "VALUE",
          .description = parameter.description + (parameter.unit.empty() ? "" : ", in " + parameter.unit),
          .usual = fmt::format("{}", parameter.value),
          .limits = fmt::format("{}", fmt::join(limits, ", ")),
          .table = "model"};
}

std::vector<Setting> method_settings() {
  const Names searches{"cycle", "branch", "threshold", "follow"};
  const auto start = [](Text text, Job& job) {
    const auto [file, orbit] = parse_start(text);
    job.request.set("from", file);
    job.request.set("from_orbit", orbit);
  };
  return {
      bounded("tolerance", 1e-5, 1e-10, 1e-2, "relative accuracy to aim for", {}),
      {"from",
       "FILE.h5[:NAME]",
       "start from a stored state, whose parameters become the defaults",
       {"cycle", "branch", "follow", "simulate"},
       start,
       {{{"from", std::string()}, {"from_orbit", std::string()}}}},
      bounded("modes", 3, 1, 50, "eigenvalues for each plane", {"stability"}),
      bounded("depth", 1, 0, 10, "generations of branches after the first", {"branch"}),
      bounded("max-unstable", 3, 0, 1000, "later branches end where more multipliers are unstable",
              {"branch"}),
      bounded("max-points", 400, 2, 100'000, "most points on one branch or curve", searches),
      bounded("segments", 0, 0, 256, "shooting segments; 0 lets the program choose", searches),
      choice("direction", "direction", {"up", "down", "both"}, "both",
             "which way the parameter goes from a stored start", {"branch"}),
      {"until",
       "TIME",
       "when to stop",
       {"simulate"},
       [](Text text, Job& job) { job.request.set("until", end_time(parse_number(text))); },
       {{{"until", 0.0}}},
       "",
       fmt::format("up to {}", longest_simulation)},
      bounded("amplitude", 0.01, -10.0, 10.0, "size of the initial disturbance", {"simulate"}),
      bounded("lyapunov", 0, 0, 50, "Lyapunov exponents to compute", {"simulate"}),
      bounded("starts", 4, 0, 1000, "seeded disturbances to try at each point", {"attractors"}),
      bounded("frames", 200, 0, 10'000, "shapes kept for pictures", {"simulate"}),
      choice("keep", "keep", {"all", "tables"}, "all",
             "what is stored: tables leaves out orbits, states and shapes",
             {"cycle", "threshold", "attractors", "simulate"}),
  };
}

std::vector<Setting> run_settings() {
  return {
      {"output",
       "FILE.h5",
       "the result file; without it nothing is kept",
       {},
       [](Text text, Job& job) { job.options.output = parse_path(text); }},
      run_switch("force", &RunOptions::force, "replace an existing result file"),
      run_switch("resume", &RunOptions::resume, "carry on an unfinished result file"),
      run_switch("json", &RunOptions::json, "print one JSON object instead of tables"),
      run_switch("quiet", &RunOptions::quiet, "show no progress"),
      {"walltime",
       "DURATION",
       "save and stop with status 75 after 90s, 30min, 2h or HH:MM:SS",
       {},
       [](Text text, Job& job) { job.options.walltime = parse_duration(text); }},
      duration("checkpoint-interval", &RunOptions::checkpoint_interval,
               "time between the saves of a long point"),
      duration("rank-timeout", &RunOptions::rank_timeout, "silence after which an MPI rank counts as dead"),
      {"part",
       "I/N",
       "do the I-th of N shares of the work, for `merge` to join",
       {},
       [](Text text, Job& job) { job.options.part = parse_part(text); }},
      {"check",
       "",
       "validate the case and say how large the run is, without running it",
       {},
       [](Text text, Job& job) { job.check = parse_switch(text); }},
  };
}

std::vector<CommandInfo> commands_of(const search::Subject& subject) {
  const auto drives = subject.drives();
  const std::string drive =
      "--" + canonical_name(subject.parameters[drives.empty() ? 0 : drives.front()].name);
  return {
      {"stability", "Leading eigenvalues and modes of the steady state", "stability -o modes.h5"},
      {"onset", "Every Hopf point in an interval; over a second parameter, neutral curves",
       "onset " + drive + " A:B"},
      {"map", "Stability of the steady state over a grid of parameters",
       "map " + drive + " A:B:COUNT -o map.h5"},
      {"simulate", "Time integration from the disturbed steady state or a stored state",
       "simulate --until 50 -o motion.h5"},
      {"cycle", "One limit cycle, with its Floquet multipliers", "cycle -o cycle.h5"},
      {"branch", "The branch born at the first bifurcation, and the branches that leave it",
       "branch " + drive + " A:B -o branch.h5"},
      {"threshold", "Where the first cycle first loses stability", "threshold " + drive + " 0:B"},
      {"follow", "A located bifurcation as a curve in two parameters",
       "follow --from branch.h5:fold1 " + drive + " A:B --OTHER A:B"},
      {"attractors", "The stable motions that coexist at each point",
       "attractors " + drive + " A:B:COUNT -o phases.h5"},
  };
}

}  // namespace

bool Setting::serves(std::string_view command) const {
  return commands.empty() || std::find(commands.begin(), commands.end(), command) != commands.end();
}

std::string Setting::help() const {
  Names facts{limits, usual.empty() ? "" : "default " + usual};
  std::erase(facts, "");
  return facts.empty() ? description : fmt::format("{} ({})", description, fmt::join(facts, "; "));
}

const Setting* Vocabulary::find(std::string_view name) const {
  const auto found = std::ranges::find(settings, name, &Setting::name);
  return found == settings.end() ? nullptr : &*found;
}

void Vocabulary::put(Setting setting, std::string_view next) {
  if (const auto same = std::ranges::find(settings, setting.name, &Setting::name); same != settings.end()) {
    *same = std::move(setting);
  } else {
    settings.insert(std::ranges::find(settings, next, &Setting::name), std::move(setting));
  }
}

Setting choice(const std::string& name, const std::string& key, const Names& words, const std::string& usual,
               const std::string& description, Names commands) {
  const auto apply = [=](Text text, Job& job) {
    const std::string word = canonical_name(text);
    if (std::ranges::count(words, word) == 0)
      throw InputError(fmt::format("'{}' is not {}", text, enumeration(words, "or")));
    job.request.set(key, word);
  };
  return {name,        fmt::format("{}", fmt::join(words, "|")),
          description, std::move(commands),
          apply,       {{{key, usual}}},
          usual};
}

double end_time(double time) {
  if (time > 0 && time <= longest_simulation) return time;
  throw InputError(fmt::format("the time must be above 0 and at most {}, not {}", longest_simulation, time));
}

Vocabulary vocabulary_of(const search::Subject& subject) {
  Vocabulary vocabulary{&subject, commands_of(subject), method_settings()};
  if (!subject.planes.front().empty()) {
    vocabulary.put(choice("motion", "motion", subject.planes, "", "the plane of the cycle",
                          {"cycle", "branch", "threshold"}),
                   "from");
    vocabulary.put(choice("plane", "motion", subject.planes, "", "search one plane only", {"onset"}), "from");
    vocabulary.put(
        choice("to", "to", {"unstable", "3d"}, "unstable",
               "seek the first loss of stability, or the onset of motion outside the planes", {"threshold"}),
        "from");
  }
  for (Setting& setting : run_settings()) vocabulary.put(std::move(setting));
  for (const Parameter& parameter : subject.parameters) {
    if (vocabulary.find(canonical_name(parameter.name)) != nullptr ||
        reserved_names.find(' ' + parameter.name + ' ') != Text::npos)
      throw InputError("the parameter '" + parameter.name + "' has the name of an option or a column");
    vocabulary.put(parameter_setting(parameter), "tolerance");
  }
  return vocabulary;
}

}  // namespace morphorod::input
