#include "files/tables/table_reader.hpp"

#include <fmt/format.h>

#include <cmath>

#include "files/lists/matrix_market.hpp"
#include "files/special_entries.hpp"
#include "model/entries.hpp"

namespace qap::files {
namespace {

using Places = std::array<std::vector<int>, 2>;

bool is_missing(double entry) { return std::isnan(entry); }

// Where each of an axis's lines stands among `known`. Labels that only count say nothing.
std::vector<int> places_among(const Labels& known, const Table& table, Axis axis,
                              const char* noun) {
  const Labels& labels = table.labels[axis];
  auto places = from_to(0, axis == kRows ? table.entries.rows() : table.entries.cols());
  if (counts_up(labels) && count_known(labels, known) == 0) return places;
  const LabelIndex index(known);
  std::set<int> taken;
  for (int k = 0; k < labels.size(); ++k) {
    places[k] = index.find(labels[k]).value_or(-1);
    if (places[k] >= 0 && taken.insert(places[k]).second) continue;
    const LabelIndex given(labels);
    const auto missing = std::ranges::find_if(known, [&](auto& name) { return !given.find(name); });
    const auto cause = fmt::format("the label {} does not match any {}", excerpt(labels[k]), noun);
    const auto rest = missing == known.end() ? "" : ", and nothing matches " + excerpt(*missing);
    table.source.fail(table.lines[axis][k], cause + rest + ": mend it, or add a row and a column");
  }
  return places;
}

Matrix rearranged(const Matrix& matrix, const Places& places, Shape shape) {
  Matrix result(shape[kRows], shape[kColumns], std::nan(""));
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < matrix.cols(); ++j) result(places[0][i], places[1][j]) = matrix(i, j);
  }
  return result;
}

// A label on one side only may also head nothing, or such as the areas beside a square table.
void check_lone_label(const Table& table, Axis axis, int k, const ReadOptions& options) {
  const Labels& opposite = table.labels[other(axis)];
  bool empty = true;
  bool full = opposite.size() > 2 && count_known(opposite, table.labels[axis]) == opposite.size();
  for (int at = 0; at < opposite.size(); ++at) {
    const double entry = axis == kRows ? table.entries(k, at) : table.entries(at, k);
    empty = empty && is_missing(entry);
    full = full && std::abs(entry) > 0;
  }
  const std::string lack = excerpt(table.labels[axis][k]) + " has no " + kLineNames[other(axis)];
  if (!empty && !full) return table.source.note(options, 0, lack + ", so that counts as empty");
  table.source.fail(table.lines[axis][k], lack + ": add an empty one, or delete what it labels");
}

// A pivot table has no column for a source, and no row for a sink. But if all other columns stand
// at their rows' places, an odd label is more likely a slip. So is counting from both 0 and 1.
Labels labels_of_both_axes(const Table& table, const ReadOptions& options) {
  const auto& [rows, columns] = table.labels;
  if (rows.empty() || columns.empty()) return rows.empty() ? columns : rows;
  if (count_known(columns, rows) == 0) {
    const auto numeric = [](const Labels& ids) { return std::ranges::all_of(ids, is_number); };
    if (!numeric(rows) || !numeric(columns)) return counts_up(rows) ? columns : rows;
    table.source.fail(0, "no row has a column's number: number both alike, or use --flow-pairs");
  }
  const LabelIndex index(rows);
  bool in_place = rows.size() == columns.size();
  for (int j = 0; in_place && j < columns.size(); ++j) {
    in_place = index.find(columns[j]).value_or(j) == j || (counts_up(rows) && counts_up(columns));
  }
  if (in_place) return rows;
  Labels all = rows;
  for (const Axis axis : kAxes) {
    const LabelIndex opposite(table.labels[other(axis)]);
    for (int k = 0; k < table.labels[axis].size(); ++k) {
      const std::string& label = table.labels[axis][k];
      if (opposite.find(label)) continue;
      check_lone_label(table, axis, k, options);
      const bool leads = k == 0 && opposite.find(columns[1]) == 0;  // a lower triangle
      if (axis == kColumns) all.insert(leads ? all.begin() : all.end(), label);
    }
  }
  if (all.size() > rows.size()) sort_if_numbers(all);
  return all;
}

// `list` says how to give the same data as a list, which has a few columns and any number of rows.
Table parse_square(const Text& text, std::string_view list, const ReadOptions& options) try {
  if (is_matrix_market(text)) text.fail(1, "this is Matrix Market, which only --flow-pairs reads");
  Table table = parse_table(text, std::nullopt, options);
  const Labels labels = labels_of_both_axes(table, options);
  const int size = labels.empty() ? table.entries.rows() : static_cast<int>(labels.size());
  const Places places = {places_among(labels, table, kRows, "column"),
                         places_among(labels, table, kColumns, "row")};
  table.entries = rearranged(table.entries, places, {size, size});
  table.labels = {labels, labels};
  return table;
} catch (const InputError& error) {
  const std::vector<CsvRow> rows = split_csv(text).rows;
  if (rows.size() < 3 || rows[rows.size() / 2].width > std::min<int>(rows.size() - 1, 4)) throw;
  throw InputError(fmt::format("{}; {}", error.what(), list));
}

// Whether test(entry below the diagonal, its mirror) holds for some pair.
bool any_pair(const Matrix& matrix, auto test) {
  for (int i = 0; i < matrix.rows(); ++i) {
    for (int j = 0; j < i; ++j) {
      if (test(matrix(i, j), matrix(j, i))) return true;
    }
  }
  return false;
}

void transpose_if_rows_are_locations(Table& table, const Problem& problem,
                                     const ReadOptions& options) {
  const auto known = [&](Axis facilities) {
    return count_known(table.labels[facilities], problem.facility_labels) +
           count_known(table.labels[other(facilities)], problem.location_labels);
  };
  const Matrix& given = table.entries;
  const bool by_label = given.rows() == given.cols() && known(kColumns) > known(kRows);
  if (given.rows() == problem.flow.rows() && !by_label) return;
  table.source.note(options, 0, "the rows are taken as locations, and the columns as facilities");
  table.entries = transposed(given);
  std::swap(table.labels[kRows], table.labels[kColumns]);
  std::swap(table.lines[kRows], table.lines[kColumns]);
}

void add_linear_cost(Problem& problem, Table table, const ReadOptions& options) {
  transpose_if_rows_are_locations(table, problem, options);
  // The problem adopts the table's labels where it has none.
  const auto align = [&](Labels& known, Axis axis, const char* noun) {
    const Labels& labels = table.labels[axis];
    if (!counts_up(labels) && counts_up(known) && count_known(labels, known) == 0) known = labels;
    return places_among(known, table, axis, noun);
  };
  const Places places = {align(problem.facility_labels, kRows, "facility"),
                         align(problem.location_labels, kColumns, "location")};
  problem.linear = rearranged(table.entries, places, {table.entries.rows(), table.entries.cols()});
  if (std::ranges::none_of(problem.linear, is_missing)) return;
  table.source.note(options, 0, "empty cells cost 0");
  std::ranges::replace_if(problem.linear, is_missing, 0.0);
}

}  // namespace

Table parse_flows(const Text& text, const ReadOptions& options) {
  Table table = parse_square(text, "a list of from, to, amount goes with --flow-pairs", options);
  std::ranges::replace_if(table.entries, is_missing, 0.0);
  return table;
}

Table parse_distances(const Text& text, const ReadOptions& options) {
  Table table = parse_square(text, "a list of positions goes with --coordinates", options);
  Matrix& distance = table.entries;
  const auto away_from_itself = [&](int i) { return std::abs(distance(i, i)) > 0; };
  if (table.lines[kRows].empty() && count_known(Cells{"x", "y"}, table.labels[kColumns]) == 2 &&
      std::ranges::any_of(from_to(0, distance.rows()), away_from_itself)) {
    text.fail(0, "this is a list of positions, which goes with --coordinates");
  }
  const bool below = any_pair(distance, [](double entry, double) { return entry != 0; });
  if (below != any_pair(distance, [](double, double mirror) { return mirror != 0; })) {
    const std::string side = below ? "above" : "below";
    text.note(options, 0, "every distance " + side + " the diagonal is 0: empty cells mirror");
  }
  if (any_pair(distance, [](double a, double b) { return std::islessgreater(a, b); }) &&
      any_pair(distance, [](double a, double b) { return std::isunordered(a, b); })) {
    text.note(options, 0, "an empty distance takes its mirror entry, though some pairs differ");
  }
  for (int i = 0; i < distance.rows(); ++i) {
    for (int j = 0; j < distance.cols(); ++j) {
      if (is_missing(distance(i, j))) distance(i, j) = i == j ? 0 : distance(j, i);
      if (!is_missing(distance(i, j))) continue;
      const auto name = [&](int k) { return excerpt(name_of(table.labels[kRows], k)); };
      text.fail(0, "the distance between " + name(i) + " and " + name(j) + " is empty both ways");
    }
  }
  return table;
}

Problem join_tables(const Table& flows, const Table& distances, std::optional<Table> linear,
                    const ReadOptions& options) {
  if (flows.entries.rows() > distances.entries.rows()) {
    throw InputError(fmt::format("{} has {} facilities, but {} has only {} locations",
                                 flows.source.name, flows.entries.rows(), distances.source.name,
                                 distances.entries.rows()));
  }
  Problem problem{flows.entries, distances.entries, {}, flows.labels[0], distances.labels[0], {}};
  if (linear) add_linear_cost(problem, std::move(*linear), options);
  complete(problem, {flows.source.name + " and " + distances.source.name, ""}, options);
  return problem;
}

Problem parse_tables(const Text& flow, const Text& distance, const std::optional<Text>& linear,
                     const ReadOptions& options) {
  const Table flows = parse_flows(flow, options);
  const Table distances = parse_distances(distance, options);
  const Shape shape = {flows.entries.rows(), distances.entries.rows()};
  if (!linear) return join_tables(flows, distances, {}, options);
  return join_tables(flows, distances, parse_table(*linear, shape, options), options);
}

}  // namespace qap::files

qap::Problem qap::read_tables(const std::string& flow_path, const std::string& distance_path,
                              const std::string& linear_path, const ReadOptions& options) {
  if ((flow_path == "-") + (distance_path == "-") + (linear_path == "-") > 1) {
    throw InputError("only one table can come from standard input");
  }
  const files::Text flow = files::read_text(flow_path, options);
  const files::Text distance = files::read_text(distance_path, options);
  std::optional<files::Text> linear;
  if (!linear_path.empty()) linear = files::read_text(linear_path, options);
  return files::parse_tables(flow, distance, linear, options);
}
