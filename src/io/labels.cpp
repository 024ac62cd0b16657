#include "io/labels.hpp"

#include <algorithm>

#include "io/number.hpp"

namespace qap::io {

LabelIndex::LabelIndex(const std::vector<std::string>& labels) {
  for (int i = 0; i < labels.size(); ++i) {
    exact_.emplace(labels[i], i);
    const auto [entry, is_new] = folded_.emplace(lowercase(labels[i]), i);
    if (!is_new) entry->second.reset();
  }
}

std::optional<int> LabelIndex::find(std::string_view label) const {
  if (const auto entry = exact_.find(label); entry != exact_.end()) return entry->second;
  const auto entry = folded_.find(lowercase(label));
  return entry == folded_.end() ? std::nullopt : entry->second;
}

std::optional<int> LabelIndex::find_or_number(std::string_view name, int count) const {
  if (const auto index = find(name)) return index;
  if (!std::all_of(name.begin(), name.end(), is_digit)) return std::nullopt;
  const int number = parse_integer(name).value_or(0);
  return number >= 1 && number <= count ? std::optional(number - 1) : std::nullopt;
}

std::string name_of(const std::vector<std::string>& labels, int index) {
  return labels.empty() ? std::to_string(index + 1) : labels[index];
}

}  // namespace qap::io
