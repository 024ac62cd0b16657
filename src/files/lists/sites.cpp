#include "files/lists/sites.hpp"

#include <fmt/format.h>

#include <cmath>

#include "files/lists/records.hpp"

namespace qap::files {
namespace {

// Such as "x", "X (m)" or "pos_x".
bool names_axis(std::string_view cell, std::string_view axis) {
  const std::string name = lowercase(cell);
  const auto breaks_at = [&](std::size_t at) {
    return std::string_view(" _-./([").find(name[at]) != name.npos;
  };
  return name == axis || (name.size() > axis.size() + 1 &&
                          ((name.starts_with(axis) && breaks_at(axis.size())) ||
                           (name.ends_with(axis) && breaks_at(name.size() - axis.size() - 1))));
}

bool heads_sites(const CsvRow& row) {
  const auto has = [&](std::string_view axis) {
    return std::ranges::any_of(row.cells, [&](auto& cell) { return names_axis(cell, axis); });
  };
  return has("x") && (has("y") || std::ranges::none_of(row.cells, is_number));
}

void refuse_degrees(const Text& text, const CsvRow& header, const std::vector<int>& columns) {
  for (const std::string_view angle : {"lat", "latitude", "lon", "lng", "longitude"}) {
    if (std::ranges::none_of(columns, [&](int j) { return names_axis(header[j], angle); }))
      continue;
    text.fail(header.line,
              "degrees of latitude and longitude are not lengths: project them to x and y");
  }
}

bool is_mostly_words(const Cells& cells) {
  return 2 * std::ranges::count_if(cells, is_number) < cells.size();
}

struct SiteColumns {
  std::vector<int> axes;
  std::optional<int> label;
};

// The labels are the first column of distinct words, or else a column before the coordinates.
SiteColumns columns_by_header(const Text& text, Records& records, const ReadOptions& options) {
  SiteColumns columns;
  for (const std::string_view axis : {"x", "y", "z"}) {
    const auto is_axis = [&](std::string_view cell) { return names_axis(cell, axis); };
    auto column = records.take_column(text, [&](auto cell) { return lowercase(cell) == axis; });
    if (!column) column = records.take_column(text, is_axis);
    if (column) columns.axes.push_back(*column);
    if (!column && axis != "z" && std::ranges::any_of(records.header.cells, is_axis)) {
      text.fail(records.header.line, fmt::format("nothing stands under {}", axis));
    }
  }
  refuse_degrees(text, records.header, columns.axes);
  const std::vector<int>& rest = records.columns;
  const auto names = std::ranges::find_if(rest, [&](int j) {
    return is_mostly_words(records.cells(j)) && filled_and_distinct(records.cells(j));
  });
  if (!rest.empty() && rest[0] < columns.axes[0]) columns.label = rest[0];
  if (names != rest.end() && (!columns.label || *names < columns.axes[0])) columns.label = *names;
  for (const int j : rest) {
    if (columns.axes.size() == 1 && !records.is_id(j) && !is_mostly_words(records.cells(j))) {
      text.fail(
          records.header.line,
          fmt::format("it is ambiguous whether {} is a coordinate: head it y or id, or delete it",
                      excerpt(records.header[j])));
    }
    if (j == columns.label || records.header[j].empty()) continue;
    text.note(options, records.header.line, "skipped the column " + excerpt(records.header[j]));
  }
  return columns;
}

// One or two coordinates, beside a column of words or ids, or after one that counts up.
SiteColumns columns_by_content(const Text& text, const Records& records,
                               const ReadOptions& options) {
  refuse_degrees(text, records.header, records.columns);
  SiteColumns columns{records.columns, {}};
  std::vector<int>& axes = columns.axes;
  auto label = std::ranges::find_if(
      axes, [&](int j) { return records.is_id(j) || is_mostly_words(records.cells(j)); });
  if (label == axes.end() && counts_up(records.cells(axes[0]))) {
    if (axes.size() == 3) label = axes.begin();
    if (axes.size() == 2) {
      text.note(options, 0,
                "the first column counts up, but is read as x: head it id if it holds labels");
    }
  }
  if (label != axes.end()) {
    columns.label = *label;
    axes.erase(label);
  }
  if (axes.empty() || axes.size() > 2) {
    text.fail(records.rows[0].line,
              "it is ambiguous which columns are coordinates: head them x, y and perhaps z, or if "
              "this is a square table, give it as --distance");
  }
  return columns;
}

// Multiplies short decimals by a power of ten, which it returns. Their differences are then exact,
// and so the distances along the axes are short decimals too.
double scale_to_whole_numbers(Matrix& positions) {
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}) {
    const auto whole = [&](double x) { return std::rint(x * scale) / scale == x; };
    if (!std::ranges::all_of(positions, whole)) continue;
    for (double& x : positions) x = std::rint(x * scale);
    return scale;
  }
  return 1;
}

}  // namespace

Sites parse_coordinates(const Text& text, const ReadOptions& options) {
  Records records = split_records(text, kMaxSize, heads_sites, options);
  if (records.rows.size() > kMaxSize) {
    text.fail(0, fmt::format("{} locations are over the size limit of {}", records.rows.size(),
                             kMaxSize));
  }
  const auto [axes, label_column] = heads_sites(records.header)
                                        ? columns_by_header(text, records, options)
                                        : columns_by_content(text, records, options);
  Sites sites{text.name, read_numbers(text, records, axes, options)};
  std::set<std::string_view> seen;
  for (int i = 0; i < records.rows.size(); ++i) {
    const CsvRow& row = records.rows[i];
    for (int j = 0; j < axes.size(); ++j) {
      if (std::isnan(sites.positions(i, j))) text.fail(row.line, "a coordinate is empty");
    }
    if (!label_column) continue;
    const std::string_view label = row[*label_column];
    if (label.empty()) text.fail(row.line, "this location has no label");
    if (!seen.insert(label).second)
      text.fail(row.line, "two locations have the label " + excerpt(label));
    sites.labels.emplace_back(label);
  }
  return sites;
}

Sites grid_sites(int rows, int columns) {
  Sites sites{fmt::format("a {}x{} grid", rows, columns), Matrix(rows * columns, 2)};
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      sites.positions(row * columns + column, 0) = column + 1;
      sites.positions(row * columns + column, 1) = rows - row;
    }
  }
  return sites;
}

Table distances_between(const Sites& sites, Metric metric) {
  Matrix positions = sites.positions;
  const double scale = scale_to_whole_numbers(positions);
  Matrix distance(positions.rows(), positions.rows());
  for (int a = 0; a < distance.rows(); ++a) {
    for (int b = 0; b < distance.cols(); ++b) {
      double sum = 0;
      for (int axis = 0; axis < positions.cols(); ++axis) {
        const double step = std::abs(positions(a, axis) - positions(b, axis));
        sum += metric == Metric::manhattan ? step : step * step;
      }
      distance(a, b) = (metric == Metric::manhattan ? sum : std::sqrt(sum)) / scale;
    }
  }
  const std::string form =
      fmt::format("{} in {} dimension{}, {}", kMetricNames[static_cast<int>(metric)],
                  positions.cols(), positions.cols() == 1 ? "" : "s",
                  sites.labels.empty() ? "no labels" : "labels beside the rows");
  return {{sites.source, ""}, form, std::move(distance), {sites.labels, sites.labels}};
}

}  // namespace qap::files
