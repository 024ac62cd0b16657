#include "files/lists/flow_pairs.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "files/lists/matrix_market.hpp"
#include "files/lists/records.hpp"

namespace qap::files {
namespace {

struct PairColumns {
  int from = 0;
  int to = 0;
  std::optional<int> amount;
};

bool heads_pairs(const CsvRow& row) {
  return std::ranges::any_of(row.cells, names_the_source) &&
         std::ranges::any_of(row.cells, names_the_target);
}

bool names_the_amount(std::string_view cell) {
  return is_one_of(cell, {"amount", "flow", "weight"});
}

// Under other headings than from and to, the columns go by position, unless one is named like
// another's.
void check_headings(const Text& text, const Records& records, const ReadOptions& options) {
  const std::array roles = {names_the_source, names_the_target, names_the_amount};
  std::string headings;
  for (int k = 0; k < std::min(records.columns.size(), roles.size()); ++k) {
    const std::string_view heading = records.header[records.columns[k]];
    if (heading.empty() || is_number(heading)) return;
    const std::string_view word = heading.substr(0, heading.find_first_of(" _-.("));
    if (!roles[k](word) && std::ranges::any_of(roles, [&](auto names) { return names(word); })) {
      text.fail(records.header.line,
                excerpt(heading) + " is out of place for from, to, amount: head the columns so");
    }
    headings += (k > 0 ? ", " : "") + excerpt(heading);
  }
  text.note(options, records.header.line, headings + " are taken in the order from, to, amount");
}

PairColumns choose_columns(const Text& text, Records& records, const ReadOptions& options) {
  const std::vector<int>& rest = records.columns;
  PairColumns columns;
  if (heads_pairs(records.header)) {
    const auto from = records.take_column(text, names_the_source);
    const auto to = records.take_column(text, names_the_target);
    if (!from || !to) text.fail(records.header.line, "nothing stands under from, or under to");
    columns = {*from, *to, records.take_column(text, names_the_amount)};
    if (columns.amount) return columns;
  }
  const auto is_id = [&](int j) { return records.is_id(j); };
  if (!heads_pairs(records.header) && rest.size() == 3 && !records.header[0].empty() &&
      std::ranges::any_of(rest, is_id)) {
    text.fail(records.header.line,
              "it is ambiguous which columns are the pair: head them from, to");
  }
  std::erase_if(records.columns, is_id);
  if (!heads_pairs(records.header)) {
    if (rest.size() < 2) text.fail(records.rows[0].line, "each row must be from, to, amount");
    if (rest.size() <= 3) check_headings(text, records, options);
    columns = {rest[0], rest[1], {}};
    records.columns.erase(rest.begin(), rest.begin() + 2);
  }
  if (rest.size() > 1) {
    text.fail(records.rows[0].line,
              "there are more columns than from, to, amount: head three of them so, or if this "
              "is a square table, give it as --flow");
  }
  if (rest.empty()) return columns;
  if (rest[0] < std::min(columns.from, columns.to)) {
    text.fail(records.header.line,
              fmt::format("it is ambiguous whether {} holds the amounts: head it amount, or id",
                          excerpt(records.header[rest[0]])));
  }
  columns.amount = rest[0];
  return columns;
}

// A column of floats has 2.0 for the facility 2.
void drop_zero_decimals(std::string& name) {
  const std::optional<double> number = parse_number(name);
  if (number && *number == std::rint(*number) && name.find('.') != std::string::npos) {
    name = fmt::format("{:.0f}", *number);
  }
}

std::string describe_amounts(const CsvRow& header, std::optional<int> column) {
  if (!column) return "no amounts";
  if (header[*column].empty()) return fmt::format("amounts in column {}", *column + 1);
  return "amounts under " + excerpt(header[*column]);
}

// In the order of their first mention, unless they are numbers.
Labels names_in(const Text& text, Records& records, const PairColumns& columns) {
  Labels names;
  std::set<std::string_view> seen;
  for (CsvRow& row : records.rows) {
    for (const int column : {columns.from, columns.to}) {
      if (row[column].empty()) text.fail(row.line, "each row must be from, to, amount");
      drop_zero_decimals(row.cells[column]);
      if (seen.insert(row[column]).second) names.emplace_back(row[column]);
      if (names.size() <= kMaxSize) continue;
      text.fail(row.line, fmt::format("the facilities are over the size limit of {}", kMaxSize));
    }
  }
  // A first pair with a slip in its amount must not pass for the header.
  const CsvRow& header = records.header;
  if (!heads_pairs(header) && columns.amount && !is_number(header[*columns.amount]) &&
      header.cells.size() > 1 &&
      (seen.contains(header[columns.from]) || seen.contains(header[columns.to]))) {
    text.fail(header.line, excerpt(header[*columns.amount]) + " is not a number");
  }
  sort_if_numbers(names);
  return names;
}

struct Facilities {
  std::map<std::string, int, std::less<>> index;  // by name
  int count = 0;
  Labels labels;
  std::string form;
};

// A number that the list leaves out is a facility without flow.
std::optional<Facilities> by_number(const Labels& names, int locations) {
  const int base = parse_integer(names[0]) == 0 ? 0 : 1;
  Facilities facilities;
  for (const std::string& name : names) {
    const int number = parse_integer(name).value_or(-1);
    if (number < base || number - base >= locations) return std::nullopt;
    facilities.index[name] = number - base;
    facilities.count = std::max(facilities.count, number - base + 1);
  }
  for (int i = 0; base == 0 && i < facilities.count; ++i) {
    facilities.labels.push_back(std::to_string(i));
  }
  facilities.form = fmt::format("pairs numbered from {}", base);
  return facilities;
}

Facilities by_label(const Text& text, const Labels& names, const ReadOptions& options) {
  Facilities facilities{{}, static_cast<int>(names.size()), names, "pairs of labels"};
  std::map<std::u32string, std::string_view> spellings;
  for (int i = 0; i < names.size(); ++i) {
    facilities.index[names[i]] = i;
    const auto [earlier, is_new] = spellings.emplace(folded(names[i]), names[i]);
    if (is_new) continue;
    text.note(options, 0,
              fmt::format("{} and {} are taken as two facilities", excerpt(earlier->second),
                          excerpt(names[i])));
  }
  return facilities;
}

}  // namespace

Table parse_flow_pairs(const Text& text, int locations, const ReadOptions& options) {
  if (is_matrix_market(text)) return {{text.name, ""}, "Matrix Market", parse_matrix_market(text)};
  Records records = split_records(text, kMaxSize * kMaxSize, heads_pairs, options);
  const PairColumns columns = choose_columns(text, records, options);
  const Labels names = names_in(text, records, columns);
  if (!columns.amount) {
    if (!heads_pairs(records.header) && !std::ranges::all_of(names, is_number)) {
      text.fail(records.rows[0].line,
                "each row must be from, to, amount; pairs of labels without amounts need the "
                "header from,to");
    }
    text.note(options, 0, "there are no amounts, so each pair has a flow of 1");
  }
  const Matrix amounts = columns.amount ? read_numbers(text, records, {*columns.amount}, options)
                                        : Matrix(static_cast<int>(records.rows.size()), 1, 1);
  std::optional<Facilities> facilities = by_number(names, locations);
  if (!facilities) facilities = by_label(text, names, options);

  Matrix flow(facilities->count, facilities->count);
  bool noted = false;
  for (int k = 0; k < amounts.rows(); ++k) {
    if (std::isnan(amounts(k, 0))) continue;
    const CsvRow& row = records.rows[k];
    double& entry = flow(facilities->index.find(row[columns.from])->second,
                         facilities->index.find(row[columns.to])->second);
    if (entry != 0 && !std::exchange(noted, true)) {
      text.note(options, row.line, "this pair is listed before: such amounts are added up");
    }
    entry += amounts(k, 0);
  }
  const std::string form =
      facilities->form + ", " + describe_amounts(records.header, columns.amount);
  return {{text.name, ""}, form, std::move(flow), {facilities->labels, facilities->labels}};
}

}  // namespace qap::files
