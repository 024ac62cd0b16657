#include "files/labels.hpp"

#include "files/text/encoding.hpp"
#include "files/text/number.hpp"

namespace qap::files {
namespace {

// The letter under the accent of each character from U+00C0 to U+017F, or a dot if there is none.
constexpr std::string_view kBaseLetters =
    "aaaaaa.ceeeeiiii.nooooo..uuuuy..aaaaaa.ceeeeiiii.nooooo..uuuuy.y"
    "aaaaaaccccccccdd..eeeeeeeeeegggggggghh..iiiiiiiii...jjkk.llllll."
    "...nnnnnn...oooooo..rrrrrrsssssssstttt..uuuuuuuuuuuuwwyyyzzzzzz.";

char32_t plain_letter(char32_t code) {
  if (code >= 0xC0 && code < 0x180 && kBaseLetters[code - 0xC0] != '.') {
    return kBaseLetters[code - 0xC0];
  }
  const bool capital = (code >= U'A' && code <= U'Z') || (code >= U'Α' && code <= U'Ω') ||
                       (code >= U'А' && code <= U'Я');  // Latin, Greek, Cyrillic
  if (capital) return code + 0x20;
  return code == U'-' || code == U'_' ? U' ' : code;
}

}  // namespace

// Dropping accents also equates their composed and decomposed forms, which look the same.
std::u32string folded(std::string_view label) {
  std::u32string key;
  for (Character c; (c = first_character(label)).bytes > 0; label.remove_prefix(c.bytes)) {
    const bool combining_accent = c.code >= 0x300 && c.code < 0x370;
    if (!combining_accent) key += plain_letter(c.code);
  }
  return key;
}

LabelIndex::LabelIndex(const std::vector<std::string>& labels) {
  for (int i = 0; i < labels.size(); ++i) {
    exact_.emplace(labels[i], i);
    const auto [entry, is_new] = folded_.emplace(folded(labels[i]), i);
    if (!is_new) entry->second.reset();
  }
}

std::optional<int> LabelIndex::find(std::string_view label) const {
  if (const auto entry = exact_.find(label); entry != exact_.end()) return entry->second;
  const auto entry = folded_.find(folded(label));
  return entry == folded_.end() ? std::nullopt : entry->second;
}

std::optional<int> LabelIndex::find_or_number(std::string_view name, int count) const {
  if (const auto index = find(name)) return index;
  // "1,002" would be a number, but in a list of fixings it is two.
  if (name.find_first_of(", ") != std::string_view::npos) return std::nullopt;
  const int number = parse_integer(name).value_or(0);
  return number >= 1 && number <= count ? std::optional(number - 1) : std::nullopt;
}

std::string name_of(const std::vector<std::string>& labels, int index) {
  return labels.empty() ? std::to_string(index + 1) : labels[index];
}

}  // namespace qap::files
