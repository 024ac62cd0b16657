#include "search/setting_table.hpp"

namespace qap {
namespace {

struct Anything {
  template <class Value>
  operator Value() const;
};

// An aggregate has as many members as it can be given initialisers.
template <class Aggregate, class... Values>
constexpr int count_members() {
  if constexpr (requires { Aggregate{Values()..., Anything()}; }) {
    return count_members<Aggregate, Values..., Anything>();
  }
  return sizeof...(Values);
}

constexpr int count_rows() {
  int rows = 0;
  const Settings settings;
  for_each_setting(settings, [&](const auto& /*member*/, const SettingRow& /*row*/) { ++rows; });
  return rows;
}

static_assert(count_rows() == count_members<Settings>() - 1 + count_members<HeuristicSettings>(),
              "each member of Settings needs a row in setting_table.hpp, or resume forgets it");

}  // namespace

std::vector<std::string_view> bound_names(bool (*suits)(BoundKind)) {
  std::vector<std::string_view> names;
  for (const std::string_view name : names_of(BoundKind{})) {
    if (suits(*from_name<BoundKind>(name))) names.push_back(name);
  }
  return names;
}

std::string alternatives(std::span<const std::string_view> names) {
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) list += i + 1 == names.size() ? " or " : ", ";
    list += names[i];
  }
  return list;
}

}  // namespace qap
