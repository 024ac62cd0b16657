#include "cli/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>

#include "qap/problem.hpp"

namespace qap::cli {
namespace {

constexpr double kMinute = 60;
constexpr double kHour = 60 * kMinute;
constexpr double kDay = 24 * kHour;
// Thirty years. Longer times are cut to this, so that no clock overflows.
constexpr double kMaxSeconds = 1e9;

struct Unit {
  std::string_view suffix;
  double factor;
};

[[noreturn]] void expected(std::string_view allowed) {
  throw InputError(fmt::format("expected {}", allowed));
}

// The number that is the whole of `text`.
template <class Number>
std::optional<Number> whole(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

// A number from 0 up, times the unit that follows it.
std::optional<double> with_unit(std::string_view text, std::span<const Unit> units) {
  for (const auto [suffix, factor] : units) {
    if (!text.ends_with(suffix)) continue;
    const auto value = whole<double>(text.substr(0, text.size() - suffix.size()));
    if (value && *value >= 0) return *value * factor;
  }
  return std::nullopt;
}

// [D-]HH:MM:SS, as SLURM writes it. With one colon, hours could not be told from minutes.
std::optional<double> clock_time(std::string_view text) {
  const auto take = [&](char end) {
    const auto at = text.find(end);
    if (at == std::string_view::npos) return std::optional<unsigned>();
    const auto field = text.substr(0, at);
    text.remove_prefix(at + 1);
    return whole<unsigned>(field);
  };
  const auto days = text.find('-') == std::string_view::npos ? 0 : take('-');
  const auto hours = take(':');
  const auto minutes = take(':');
  const auto seconds = whole<unsigned>(text);
  if (!days || !hours || !minutes || !seconds || *minutes > 59 || *seconds > 59) return {};
  return *days * kDay + *hours * kHour + *minutes * kMinute + *seconds;
}

}  // namespace

bool parse_switch(std::string_view text) {
  return parse_choice(text, std::to_array<std::string_view>({"true", "false"})) == 0;
}

std::string parse_name(std::string_view text) {
  // An option that lacks its value would otherwise swallow the next one.
  if (text.empty() || text.starts_with("--")) expected("a name");
  return std::string(text);
}

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most) {
  auto value = whole<std::int64_t>(text);
  const auto real = whole<double>(text);  // such as 1e6
  if (!value && real && *real == std::rint(*real) && std::abs(*real) < 0x1p63) {
    value = static_cast<std::int64_t>(*real);
  }
  if (value && *value >= least && *value <= most) return *value;
  if (most == std::numeric_limits<std::int64_t>::max()) {
    expected(fmt::format("a whole number from {} up", least));
  }
  expected(fmt::format("a whole number from {} to {}", least, most));
}

std::uint64_t parse_seed(std::string_view text) {
  const auto value = whole<std::uint64_t>(text);
  if (!value) expected("a whole number from 0 to 2^64 - 1");
  return *value;
}

double parse_number(std::string_view text) {
  const auto value = whole<double>(text);
  if (!value) expected("a number");
  return *value;
}

double parse_positive_number(std::string_view text) {
  const auto value = whole<double>(text);
  if (!value || *value <= 0) expected("a number above 0");
  return *value;
}

double parse_percent(std::string_view text) {
  const auto value = with_unit(text, std::to_array<Unit>({{"", 1}, {"%", 1}}));
  if (!value) expected("a percentage from 0 up, such as 2.5");
  return *value;
}

double parse_duration(std::string_view text) {
  constexpr auto kUnits = std::to_array<Unit>(
      {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", kMinute}, {"h", kHour}, {"d", kDay}});
  auto seconds = with_unit(text, kUnits);
  if (!seconds) seconds = clock_time(text);
  if (!seconds) expected("a time such as 90, 0.5s, 15m, 2h, 3d or HH:MM:SS");
  return std::min(*seconds, kMaxSeconds);
}

double parse_interval(std::string_view text) {
  const double seconds = parse_duration(text);
  if (seconds == 0) expected("a time above 0");
  return seconds;
}

std::size_t parse_bytes(std::string_view text) {
  constexpr auto kUnits =
      std::to_array<Unit>({{"", 1}, {"K", 0x1p10}, {"M", 0x1p20}, {"G", 0x1p30}, {"T", 0x1p40}});
  std::string upper;
  for (const unsigned char letter : text) upper += static_cast<char>(std::toupper(letter));
  if (upper.ends_with('B')) upper.resize(upper.size() - (upper.ends_with("IB") ? 2 : 1));
  const auto bytes = with_unit(upper, kUnits);
  // Less than this is a forgotten unit.
  if (!bytes || *bytes < 0x1p20) expected("a size of 1M or more, such as 512M or 4G");
  return static_cast<std::size_t>(std::min(*bytes, 0x1p60));
}

std::size_t parse_choice(std::string_view text, std::span<const std::string_view> names) {
  const auto at = std::find(names.begin(), names.end(), text);
  if (at == names.end()) expected(alternatives(names));
  return at - names.begin();
}

std::string alternatives(std::span<const std::string_view> names) {
  std::string list;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) list += i + 1 == names.size() ? " or " : ", ";
    list += names[i];
  }
  return list;
}

}  // namespace qap::cli
