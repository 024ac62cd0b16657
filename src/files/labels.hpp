// Finds facilities and locations by name.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace qap::files {

// What labels have in common that differ only in case, accents, or hyphens for blanks.
std::u32string folded(std::string_view label);

class LabelIndex {
 public:
  explicit LabelIndex(const std::vector<std::string>& labels);

  // An exact match, or else the only label that differs just in case, accents or hyphens.
  std::optional<int> find(std::string_view label) const;
  // The same, or failing that a number from 1 to `count`.
  std::optional<int> find_or_number(std::string_view name, int count) const;

 private:
  std::map<std::string, int, std::less<>> exact_;
  std::map<std::u32string, std::optional<int>> folded_;
};

// The label, or without labels the number from 1.
std::string name_of(const std::vector<std::string>& labels, int index);

}  // namespace qap::files
