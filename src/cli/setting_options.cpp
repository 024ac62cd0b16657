#include "cli/setting_options.hpp"

#include <fmt/format.h>

#include <type_traits>

#include "cli/commands.hpp"
#include "cli/values.hpp"
#include "search/setting_table.hpp"

namespace qap::cli {
namespace {

using Text = std::string_view;

template <class Enum>
std::vector<Text> choices(unsigned commands) {
  if (std::is_same_v<Enum, BoundKind> && commands != kBound) return bound_names(can_search);
  const auto names = names_of(Enum{});
  return {names.begin(), names.end()};
}

template <class Value>
Value parse(Text text, const SettingRow& row, unsigned commands) {
  if constexpr (std::is_enum_v<Value>) {
    parse_choice(text, choices<Value>(commands));
    return *from_name<Value>(text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    return parse_switch(text) != row.name.starts_with("no-");
  } else if constexpr (std::is_same_v<Value, std::uint64_t>) {
    return parse_seed(text);
  } else if constexpr (std::is_integral_v<Value>) {
    const std::int64_t most = std::min<std::int64_t>(row.most, std::numeric_limits<Value>::max());
    return static_cast<Value>(parse_integer(text, row.least, most));
  } else {
    return parse_number_above(text, static_cast<double>(row.least));
  }
}

template <class Enum>
std::string list_choices(Enum standard, unsigned commands) {
  std::vector<std::string> labels;
  for (const Text name : choices<Enum>(commands)) {
    std::string& label = labels.emplace_back(name);
    if (name == name_of(standard)) label += " (default)";
    if (std::is_same_v<Enum, BoundKind> && !proves(*from_name<BoundKind>(name))) {
      label += " (no proof)";
    }
  }
  return alternatives(std::vector<Text>(labels.begin(), labels.end()));
}

// A default outside the range stands for "none", and is not shown.
template <class Value>
std::string help(Value standard, const SettingRow& row, unsigned commands) {
  std::string text(row.help);
  if constexpr (std::is_enum_v<Value>) {
    text += (text.empty() ? "" : ": ") + list_choices(standard, commands);
  } else if constexpr (!std::is_same_v<Value, bool>) {
    if (standard >= static_cast<Value>(row.least)) text += fmt::format(" (default: {})", standard);
  }
  return text;
}

template <class Value>
void assign(Settings& settings, Text name, Value value) {
  for_each_setting(settings, [&]<class Member>(Member& member, const SettingRow& row) {
    if constexpr (std::is_same_v<Member, Value>) {
      if (row.name == name) member = value;
    }
  });
}

template <class Value>
Option make_option(Value standard, const SettingRow& row, unsigned commands) {
  const auto choose = [=](Arguments& arguments, Text text) {
    const auto value = parse<Value>(text, row, commands);
    arguments.choose([=](Settings& settings) { assign(settings, row.name, value); });
  };
  return {row.uses == kInHeuristic ? "Heuristic" : "Search",
          row.name,
          row.value,
          commands,
          help(standard, row, commands),
          choose};
}

}  // namespace

std::vector<Option> setting_options() {
  std::vector<Option> options;
  const Settings defaults;
  for_each_setting(defaults, [&](auto standard, const SettingRow& row) {
    unsigned commands = kTree;
    if ((row.uses & kInHeuristic) != 0) commands |= kHeuristic;
    if ((row.uses & kInGenerator) != 0) commands |= kGenerate;
    options.push_back(make_option(standard, row, commands));
    if ((row.uses & kInRootBound) != 0) options.push_back(make_option(standard, row, kBound));
  });
  return options;
}

}  // namespace qap::cli
