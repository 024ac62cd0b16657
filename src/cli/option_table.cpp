#include "cli/option_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "api/driver.hpp"
#include "cli/commands.hpp"
#include "cli/setting_options.hpp"
#include "cli/values.hpp"
#include "files/text/text.hpp"
#include "model/validation.hpp"
#include "search/setting_table.hpp"

namespace qap::cli {
namespace {

using Text = std::string_view;

// More threads than any machine has cores is a slip of the finger.
constexpr int kMaxThreads = 4096;

template <auto Field, auto Parse>
void set(Arguments& arguments, Text text) {
  arguments.*Field = Parse(text);
}

template <auto Field, auto Parse>
void limit(Arguments& arguments, Text text) {
  arguments.limits.*Field = Parse(text);
}

template <auto Field, auto Parse>
void table(Arguments& arguments, Text text) {
  arguments.tables.*Field = Parse(text);
}

files::Metric parse_metric(Text text) {
  return static_cast<files::Metric>(parse_choice(text, files::kMetricNames));
}

DecimalMark parse_decimal_mark(Text text) {
  return static_cast<DecimalMark>(
      parse_choice(text, std::to_array<Text>({"auto", "point", "comma"})));
}

std::int64_t parse_count(Text text) { return parse_integer(text, 0); }
int parse_threads(Text text) { return static_cast<int>(parse_integer(text, 1, kMaxThreads)); }
int parse_size(Text text) { return static_cast<int>(parse_integer(text, 1, kMaxSize)); }

std::vector<int> parse_factors(Text text, int least) {
  std::vector<int> factors;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find_first_of("xX", start), text.size());
    factors.push_back(
        static_cast<int>(parse_integer(text.substr(start, end - start), least, kMaxSize)));
    start = end + 1;
  }
  return factors;
}

std::vector<int> parse_parts(Text text) { return parse_factors(text, 2); }

std::vector<int> parse_grid(Text text) {
  const bool two = std::ranges::count(files::lowercase(text), 'x') == 1;
  std::vector<int> sides = two ? parse_factors(text, 1) : std::vector<int>();
  if (two && sides[0] * sides[1] <= kMaxSize) return sides;
  throw InputError(
      fmt::format("expected ROWSxCOLUMNS, such as 5x6, with at most {} cells", kMaxSize));
}

// A name has several rows where its meaning differs between commands.
std::vector<Option> run_options() {
  return {
      {"Problem", "flow", "F.csv", kReadInstance, "Flows between facilities, in place of FILE",
       table<&TableSources::flow, parse_name>},
      {"Problem", "flow-pairs", "P.csv", kReadInstance,
       "Or the flows as rows of from, to, amount, or in Matrix Market",
       table<&TableSources::flow_pairs, parse_name>},
      {"Problem", "distance", "D.csv", kReadInstance,
       "Distances between locations, to go with the flows",
       table<&TableSources::distance, parse_name>},
      {"Problem", "coordinates", "XY.csv", kReadInstance, "Or the locations as rows of label, x, y",
       table<&TableSources::coordinates, parse_name>},
      {"Problem", "grid", "RxC", kReadInstance,
       "Or a grid of R rows and C columns, numbered row by row",
       table<&TableSources::grid, parse_grid>},
      {"Problem", "metric", "NAME", kReadInstance,
       "manhattan (default on a grid) or euclidean (for coordinates)",
       table<&TableSources::metric, parse_metric>},
      {"Problem", "linear", "C.csv", kReadInstance,
       "Cost of each facility at each location; inf or X forbids the pair",
       table<&TableSources::linear, parse_name>},
      {"Problem", "fix", "F:L,...", kReadInstance | kResume,
       "Put facility F at location L: numbers from 1, or labels", set<&Arguments::fix, parse_name>,
       /*from_top_level=*/true, /*is_list=*/true},
      {"Problem", "forbid", "F:L,...", kReadInstance | kResume,
       "Keep facility F away from location L", set<&Arguments::forbid, parse_name>,
       /*from_top_level=*/true, /*is_list=*/true},
      {"Problem", "maximize", "", kReadInstance | kResume, "Seek the largest cost",
       set<&Arguments::maximize, parse_switch>},
      {"Problem", "encoding", "NAME", kReadInstance | kResume,
       "Of files that are not Unicode (default: Windows-1252)",
       set<&Arguments::encoding, parse_name>},
      {"Problem", "decimal", "MARK", kReadInstance | kResume, "auto (default), point or comma",
       set<&Arguments::decimal_mark, parse_decimal_mark>},
      {"Problem", "facilities", "K", kGenerate, "For floor: the number of machines (default: 9)",
       set<&Arguments::facilities, parse_size>},
      {"Problem", "parts", "K[xK...]", kGenerate,
       "For racks and ring (default: 2x2), and partition (default: 2)",
       set<&Arguments::parts, parse_parts>},

      {"Limits", "time-limit", "T", kSearch | kBound,
       "Stop after this wall time: 90, 0.5s, 15m, 2h, 3d or HH:MM:SS",
       limit<&Limits::seconds, parse_duration>},
      {"Limits", "time-limit", "T", kHeuristic,
       "Such as 90, 0.5s, 15m or HH:MM:SS (default: by size, up to 10s)",
       limit<&Limits::seconds, parse_duration>},
      {"Limits", "time-limit", "T", kEstimate, "Such as 90, 0.5s, 15m or HH:MM:SS (default: 2m)",
       limit<&Limits::seconds, parse_duration>},
      {"Limits", "total-time-limit", "T", kSearch | kBound,
       "Stop once all runs of this search have taken this wall time",
       limit<&Limits::total_seconds, parse_duration>},
      {"Limits", "node-limit", "N", kSearch, "Stop after this many nodes in this run",
       limit<&Limits::nodes, parse_count>},
      {"Limits", "gap", "PERCENT", kSearch,
       "Stop once the solution is proved this near the optimum",
       limit<&Limits::gap_percent, parse_percent>},
      {"Limits", "target", "COST", kHeuristic, "Stop at a solution this good",
       set<&Arguments::target, parse_number>},
      {"Limits", "threads", "N", kEstimate,
       "Workers that will share a machine's memory in the proof",
       limit<&Limits::threads, parse_threads>},
      {"Limits", "threads", "N", kSearch | kHeuristic,
       "Workers in each process (default: its cores; under MPI 1, or SLURM's)",
       limit<&Limits::threads, parse_threads>},
      {"Limits", "threads", "N", kBound, "That share the work (default: the cores)",
       limit<&Limits::threads, parse_threads>},
      {"Limits", "memory-limit", "SIZE", kTree | kBound,
       "For each machine, such as 4G (default: its memory or allocation)",
       limit<&Limits::memory, parse_bytes>},

      {"Checkpoints", "checkpoint", "RUN.h5", kSolve,
       "Save the search here, or continue the one saved here",
       set<&Arguments::checkpoint, parse_name>},
      {"Checkpoints", "checkpoint", "RUN.h5", kBound,
       "Save the bound here, or continue the one saved here",
       set<&Arguments::checkpoint, parse_name>, /*from_top_level=*/false},
      {"Checkpoints", "checkpoint-every", "T", kSearch | kBound,
       fmt::format("The longest time between checkpoints (default: {}s)",
                   kDefaultCheckpointSeconds),
       set<&Arguments::checkpoint_seconds, parse_interval>},

      {"Search", "separable", "", kBound, "Solve cr2 in its exactly diagonalised form",
       set<&Arguments::separable, parse_switch>},
      {"Search", "start", "FILE.sln", kTree | kHeuristic, "A known solution to start from",
       set<&Arguments::start, parse_name>},

      {"Output", "proof", "DIR", kSearch | kBound, "Write a proof here, for qap-verify to check",
       set<&Arguments::proof, parse_name>},
      {"Output", "output", "FILE", kSearch | kInspect | kHeuristic,
       "Write the answer too: as .json, .csv, or else as a QAPLIB .sln",
       set<&Arguments::output, parse_name>},
      {"Output", "output", "FILE", kGenerate, "Write the instance here, not to standard output",
       set<&Arguments::output, parse_name>},
      {"Output", "json", "", kEveryCommand & ~kGenerate, "Print the result as one JSON object",
       set<&Arguments::json, parse_switch>},
      {"Output", "quiet", "", kEveryCommand, "Show no progress",
       set<&Arguments::quiet, parse_switch>},
      {"Options", "config", "FILE.toml", kEveryCommand,
       "Read options from this file; flags override it", set<&Arguments::config, parse_name>},
  };
}

const std::vector<Option>& all_options() {
  static const std::vector<Option> options = [] {
    std::vector<Option> all = run_options();
    const std::vector<Option> settings = setting_options();
    all.insert(std::ranges::find(all, "Search", &Option::group), settings.begin(), settings.end());
    return all;
  }();
  return options;
}

}  // namespace

void GivenOption::apply(Arguments& arguments) const {
  try {
    option->parse(arguments, text);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: bad value {}: {}", origin, files::excerpt(text), error.what()));
  }
}

std::vector<const Option*> options_of(unsigned commands) {
  std::vector<const Option*> options;
  for (const Option& option : all_options()) {
    if (find_option(option.name, commands) == &option) options.push_back(&option);
  }
  return options;
}

const Option* find_option(std::string_view name, unsigned commands) {
  for (const Option& option : all_options()) {
    if ((option.commands & commands) != 0 && option.name == name) return &option;
  }
  return nullptr;
}

std::string advice_on(std::string_view name, unsigned commands, std::string_view prefix) {
  std::vector<Text> takers;
  for (const Command& command : cli::commands()) {
    if (find_option(name, command.id) != nullptr) takers.push_back(command.name);
  }
  if (!takers.empty()) return "it goes with " + alternatives(takers);
  std::vector<Text> names;
  for (const Option* option : options_of(commands)) names.push_back(option->name);
  const Text guess = nearest(name, names);
  return guess.empty() ? "--help lists the options"
                       : fmt::format("did you mean {}{}?", prefix, guess);
}

}  // namespace qap::cli
