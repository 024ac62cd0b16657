// What a cell, or a line of cells, looks like.
#pragma once

#include <algorithm>
#include <set>

#include "files/labels.hpp"
#include "files/text/number.hpp"

namespace qap::files {

using Cells = std::vector<std::string_view>;

// Stands for no entry.
inline bool is_blank(std::string_view c) { return c.empty() || c == "-" || c == "–" || c == "—"; }
// What people write where a place meets itself.
inline bool is_crossed_out(std::string_view cell) { return is_one_of(cell, {"x", "na", "n/a"}); }
inline bool is_nothing(std::string_view cell) {
  return is_blank(cell) || is_crossed_out(cell) || parse_number(cell) == 0 ||
         parse_number(cell, DecimalMark::comma) == 0;
}

inline bool names_a_total(std::string_view cell) {
  return is_one_of(cell, {"total", "totals", "grand total", "totale", "totaal", "sum", "suma",
                          "summe", "somme", "gesamt", "Σ"});
}

// The headings in a list.
inline bool names_an_id(std::string_view cell) {
  return is_one_of(cell, {"id", "no", "no.", "nr", "index", "name", "label", "#"});
}
inline bool names_the_source(std::string_view cell) {
  return is_one_of(cell, {"from", "source", "src", "origin"});
}
inline bool names_the_target(std::string_view cell) {
  return is_one_of(cell, {"to", "target", "dst", "dest", "destination"});
}

// 0, 1, 2, ... or 1, 2, 3, ...
bool counts_up(const auto& cells) {
  int next = !cells.empty() && parse_integer(cells[0]) == 0 ? 0 : 1;
  return std::ranges::all_of(cells, [&](auto& cell) { return parse_integer(cell) == next++; });
}
void sort_if_numbers(auto& cells) {
  if (!std::ranges::all_of(cells, is_number)) return;
  std::ranges::stable_sort(cells, {}, [](auto& cell) { return parse_number(cell); });
}
inline bool filled_and_distinct(const Cells& cells) {
  return std::set(cells.begin(), cells.end()).size() == cells.size() &&
         std::ranges::none_of(cells, is_blank);
}

// How many of the labels are among those known.
int count_known(const auto& labels, const auto& known) {
  const LabelIndex index({known.begin(), known.end()});
  return std::ranges::count_if(labels, [&](auto& it) { return !is_blank(it) && index.find(it); });
}

}  // namespace qap::files
