#include "files/tables/table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "files/special_entries.hpp"

namespace qap::files {
namespace {

constexpr double kSumTolerance = 1e-9;  // for the rounding of a sum of fractions, and no more

// Whether the last line of the axis holds the sums of the others.
bool ends_in_sums(const Block& block, Axis axis) {
  if (block.size(axis) < 3 || block.size(other(axis)) < 3) return false;
  return std::ranges::any_of(std::array{DecimalMark::point, DecimalMark::comma}, [&](auto mark) {
    int positive = 0;
    for (const int line : block.lines[other(axis)]) {
      const Cells cells = block.cells(other(axis), line);
      double sum = 0;
      for (const auto cell : cells) sum += parse_number(cell, mark).value_or(0);
      const double last = parse_number(cells.back(), mark).value_or(0);
      if (std::abs(sum - 2 * last) > kSumTolerance * std::abs(last)) return false;
      positive += last > 0;
    }
    return positive > 1 || std::ranges::count(block.labels(axis), "All") > 0;
  });
}

// Totals are known by their label, or by their sums. But a last facility may have the sum of the
// others' flows, so sums count only without a line opposite, or with a diagonal otherwise empty.
void drop_totals(Block& block) {
  const std::array labels = {block.labels(kRows), block.labels(kColumns)};
  if (labels[kRows].empty() && labels[kColumns].empty()) return;
  const std::array sums = {ends_in_sums(block, kRows), ends_in_sums(block, kColumns)};
  const bool matched = !block.shape && count_known(labels[kRows], labels[kColumns]) > 1;
  const bool empty_diagonal = block.all_cells([&](int i, int j, auto cell) {
    const bool own = matched ? labels[kRows][i] == labels[kColumns][j] : i == j;
    return !own || i + 1 == block.size(kRows) || is_nothing(cell);
  });
  for (const Axis axis : kAxes) {
    const std::string_view last = labels[axis].size() > 1 ? labels[axis].back() : "";
    const bool lone = matched && !last.empty() && !count_known(Cells{last}, labels[other(axis)]);
    const bool paired = !matched || lowercase(last) == lowercase(labels[other(axis)].back());
    const bool both = sums[other(axis)] && paired && (empty_diagonal || last == "All");
    if (names_a_total(last) || (sums[axis] && (lone || both))) {
      block.note(0, fmt::format("skipped the last {}, of totals", kLineNames[axis]));
      block.lines[axis].pop_back();
    }
  }
}

// With `side` 1 the lower triangle, and with -1 the upper one.
bool is_triangle(const Block& block, int side) {
  return block.all_cells([&](int i, int j, auto c) { return side * (j - i) <= 0 || is_blank(c); });
}

// A row that lost a cell would shift its entries. Tables that leave cells empty may end rows early.
void check_row_lengths(const Block& block) {
  const std::vector<int>& columns = block.lines[kColumns];
  std::vector<int> lengths;
  for (const int i : block.lines[kRows]) {
    lengths.push_back(std::ranges::lower_bound(columns, block.sheet[i].width) - columns.begin());
  }
  if (is_triangle(block, 1) || std::ranges::min(lengths) == columns.size()) return;
  const auto [shortest, longest] = std::ranges::minmax(lengths);
  const auto line = [&](int length) {
    return block.row(std::ranges::find(lengths, length) - lengths.begin()).line;
  };
  const bool full = block.all_cells([&](int i, int j, auto cell) {
    return i == j || !cell.empty() || columns[j] >= block.row(i).cells.size();
  });
  if (!full || block.all_cells([](int i, int j, auto cell) { return cell.empty() == (i == j); })) {
    return block.note(line(shortest), "the cells missing here are taken as empty");
  }
  const bool mostly_short = 2 * std::ranges::count(lengths, shortest) > lengths.size();
  const int odd = mostly_short ? longest : shortest;
  block.fail(line(odd), fmt::format("this row has {} entries, where {} were expected", odd,
                                    mostly_short && odd > shortest ? shortest : columns.size()));
}

void check_shape(const Block& block) {
  const int rows = block.size(kRows);
  const int columns = block.size(kColumns);
  const Cells header = block.labels(kColumns);
  const bool pivot = rows > 1 && columns > 1 && count_known(block.labels(kRows), header) > 0;
  const auto shape = block.shape;
  const std::string rule =
      shape ? fmt::format("there are {} facilities and {} locations", (*shape)[0], (*shape)[1])
            : "it must be square, or have labels on both sides and a word in the corner";
  if (!block.fits(rows, columns) && (shape || !pivot)) {
    block.fail(0, fmt::format("the table has {} rows and {} columns, but {}", rows, columns, rule));
  }
  if (shape) return;
  if (header.empty() && rows > 1 && (is_triangle(block, 1) || is_triangle(block, -1)) &&
      !block.all_cells([](int i, int j, auto cell) { return i != j || is_nothing(cell); })) {
    block.fail(block.row(0).line,
               "this triangle is ambiguous, as its diagonal may be missing: add column labels, "
               "or write the diagonal as 0");
  }
  // Three numbered pairs and their amounts would pass for a table of three facilities.
  if (header.size() == 3 && names_the_source(header[0]) && names_the_target(header[1])) {
    block.fail(block.sheet[*block.header].line, "this is a list of pairs");
  }
}

Matrix read_entries(const Block& block, char separator) {
  DecimalMarkEvidence evidence;
  for (const int i : block.lines[kRows]) {
    for (const auto cell : block.cells(kRows, i)) evidence.observe(cell, block.sheet[i].line);
  }
  const DecimalMark mark = evidence.decide(block.text, separator, block.options);
  const std::array names = {block.labels(kRows), block.labels(kColumns)};
  Matrix entries(block.size(kRows), block.size(kColumns), std::nan(""));
  for (int i = 0; i < entries.rows(); ++i) {
    for (int j = 0; j < entries.cols(); ++j) {
      const std::string_view cell = block.cell(i, j);
      const bool own = i == j || (block.header && block.label_column && names[0][i] == names[1][j]);
      if (is_blank(cell) || (!block.shape && own && is_crossed_out(cell))) continue;
      const int line = block.row(i).line;
      entries(i, j) = block.marks ? read_linear_entry(block.text, line, cell, mark, block.options)
                                  : read_entry(block.text, line, cell, mark);
    }
  }
  return entries;
}

void read_labels(const Block& block, Axis axis, Table& table) {
  const std::string noun = kLineNames[axis];
  std::set<std::string_view> seen;
  for (const std::string_view label : block.labels(axis)) {
    const int line = axis == kRows ? block.row(seen.size()).line : block.sheet[*block.header].line;
    if (label.empty()) block.fail(line, fmt::format("{} {} has no label", noun, seen.size() + 1));
    const bool repeated = !seen.insert(label).second;
    if (repeated) block.fail(line, "two " + noun + "s have the label " + excerpt(label));
    table.labels[axis].emplace_back(label);
    table.lines[axis].push_back(line);
  }
}

Table read_table(const Text& text, std::optional<Shape> shape, bool marks,
                 const ReadOptions& options) {
  Csv csv = split_csv(text);
  Block block = find_block({text, options, std::move(csv.rows), shape, marks});
  drop_totals(block);
  check_row_lengths(block);
  constexpr std::array kForms = {"no labels: the first row and column are entries",
                                 "labels above the columns", "labels beside the rows",
                                 "labels above the columns and beside the rows"};
  Table table{{text.name, ""}, "", read_entries(block, csv.separator)};
  table.form = kForms[(block.header ? 1 : 0) + (block.label_column ? 2 : 0)];
  check_shape(block);
  for (const Axis axis : kAxes) read_labels(block, axis, table);
  return table;
}

}  // namespace

// X and Inf can be labels, so they are entries only in a table that makes no sense otherwise.
Table parse_table(const Text& text, std::optional<Shape> shape, const ReadOptions& options) {
  const Text plain = without_brackets(text);
  ReadOptions silent = options;
  silent.on_note = {};
  try {
    if (shape) read_table(plain, shape, false, silent);
  } catch (const InputError&) {
    return read_table(plain, shape, true, options);
  }
  return read_table(plain, shape, false, options);
}

}  // namespace qap::files
