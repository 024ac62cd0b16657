// The one table of settings. Flags, config keys, --help and checkpoints all follow from it.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bounds/table.hpp"

namespace qap {

// What a setting steers besides a search.
enum SettingUse : unsigned {
  kInRootBound = 1U << 0,
  kInHeuristic = 1U << 1,
  kInGenerator = 1U << 2
};

// The member's type decides how a value is spelled, and its initialiser is the default.
struct SettingRow {
  std::string_view name;   // of the flag and the config key; "no-" turns a switch round
  std::string_view value;  // what --help calls the value; empty for a switch
  std::string_view help;   // --help adds the choices and the default
  unsigned uses = 0;
  // The range of a whole number. A real number must lie above `least`.
  std::int64_t least = 0;
  std::int64_t most = std::numeric_limits<std::int64_t>::max();
  std::string_view stored_as = {};  // in checkpoints, if not the name with underscores

  std::string checkpoint_key() const {
    std::string key(stored_as.empty() ? name : stored_as);
    std::ranges::replace(key, '-', '_');
    return key;
  }
};

// Calls visit(member, row) for each setting. A released name never changes.
constexpr void for_each_setting(auto& settings, const auto& visit) {
  const auto row = [&](auto& member, const SettingRow& about) { visit(member, about); };
  auto& heuristic = settings.heuristic;
  row(settings.bound, {"bound", "KIND", "", kInRootBound});
  row(settings.branching, {"branching", "RULE", ""});
  row(settings.node_selection, {"node-selection", "RULE", ""});
  row(settings.interior_start, {"interior-start", "POINT", "", kInRootBound});
  row(settings.use_symmetry, {.name = "no-symmetry",
                              .value = "",
                              .help = "Search symmetric branches too",
                              .stored_as = "use_symmetry"});
  row(settings.use_heuristic, {.name = "no-heuristic",
                               .value = "",
                               .help = "Take solutions from the tree's leaves alone",
                               .stored_as = "use_heuristic"});
  row(settings.seed, {"seed", "N", "Of all random choices", kInHeuristic | kInGenerator});
  row(heuristic.method, {.name = "method",
                         .value = "NAME",
                         .help = "",
                         .uses = kInHeuristic,
                         .stored_as = "heuristic_method"});
  row(heuristic.iterations, {.name = "iterations",
                             .value = "N",
                             .help = "Limit for each worker, in the method's own iterations",
                             .uses = kInHeuristic,
                             .least = 1,
                             .stored_as = "heuristic_iterations"});
  row(heuristic.ddc_norm, {"ddc-norm", "1|2", "Norm of DDC's penalty", kInHeuristic, 1, 2});
  row(heuristic.ddc_step, {"ddc-step", "X", "Step of that penalty's weight", kInHeuristic});
  row(heuristic.random_samples,
      {"random-samples", "N", "Random solutions that DDC starts from the best of", kInHeuristic});
}

// The names of the bounds that pass a test, such as can_search().
std::vector<std::string_view> bound_names(bool (*suits)(BoundKind));

// "a, b or c"
std::string alternatives(std::span<const std::string_view> names);

}  // namespace qap
