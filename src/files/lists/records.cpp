#include "files/lists/records.hpp"

#include <fmt/format.h>

#include <cmath>

namespace qap::files {
namespace {

bool has_number(const CsvRow& row) { return std::ranges::any_of(row.cells, is_number); }

// pandas heads the columns that have no names 0, 1, 2, ..., and those of its index not at all.
bool numbers_the_columns(const CsvRow& row) {
  for (int j = row.first(); j < row.cells.size(); ++j) {
    if (row[j] != std::to_string(j - row.first())) return false;
  }
  return true;
}

// A last row of totals shares no name with the records, which a facility called Sum does.
bool ends_in_footer(const std::vector<CsvRow>& rows) {
  const CsvRow& last = rows.back();
  if (last.cells.size() == 1 && !has_number(last)) return true;
  const auto is_name_in_last = [&](const std::string& cell) {
    return !is_blank(cell) && !is_number(cell) && std::ranges::count(last.cells, cell) > 0;
  };
  return is_one_of(last[last.first()], {"total", "grand total", "sum"}) &&
         std::none_of(rows.begin(), rows.end() - 1, [&](const CsvRow& row) {
           return has_number(row) == has_number(last) &&
                  std::ranges::any_of(row.cells, is_name_in_last);
         });
}

// "3" or "3 2" above three positions, or "4 12" or "4 4 12" above twelve pairs among four.
bool gives_the_size(const std::vector<CsvRow>& rows) {
  const std::vector<std::string>& cells = rows[0].cells;
  const std::string count = std::to_string(rows.size() - 1);
  if (cells[0] == count && (cells.size() == 1 || (cells.size() == 2 && cells[1] == "2")))
    return true;
  const int size = parse_integer(cells[0]).value_or(0);
  const auto is_within = [&](const CsvRow& row) {
    return parse_number(row[0]) <= size && parse_number(row[1]) <= size;
  };
  return cells.back() == count && size > 1 &&
         (cells.size() == 3 ? cells[1] == cells[0]
                            : std::all_of(rows.begin() + 1, rows.end(), is_within));
}

// Without a header, the first row may number the columns or give the size of the list.
void check_first_record(const Text& text, const Records& records, const ReadOptions& options) {
  const CsvRow& row = records.rows[0];
  const bool headed = records.header.cells.size() >= std::min<std::size_t>(row.cells.size(), 2);
  if (headed || records.rows.size() == 1 || row.cells.size() > 3) return;
  const bool numbers = numbers_the_columns(row);
  const bool size = gives_the_size(records.rows);
  if (size || (numbers && row.cells.size() > 1 && records.separator != ' ')) {
    text.fail(row.line,
              fmt::format("it is ambiguous whether this row is data or {}: write the names of the "
                          "columns above it if it is data, or else in its place",
                          size ? "the size of the list" : "numbers the columns"));
  }
  if (numbers)
    text.note(options, row.line, "this row is read as data: delete it if it is a header");
}

// Leaves the records alone in `rows`.
CsvRow take_header(const Text& text, std::vector<CsvRow>& rows, bool (*is_header)(const CsvRow&),
                   const ReadOptions& options) {
  const auto skip = [&](const CsvRow& row) {
    text.note(options, row.line, "skipped the text " + excerpt(row[row.first()]));
  };
  const bool wide = std::ranges::any_of(rows, [](auto& row) { return row.cells.size() > 1; });
  for (; wide && !rows.empty() && ends_in_footer(rows); rows.pop_back()) skip(rows.back());
  auto first = std::ranges::find_if(rows, is_header);
  if (first != rows.end()) {
    ++first;
  } else {
    first = std::ranges::find_if(rows, [&](const CsvRow& row) {
      return has_number(row) && (!wide || row.cells.size() > 1);
    });
    if (first == rows.end()) text.fail(0, "there is no list with numbers in this file");
    std::for_each(rows.begin(), first, skip);
    const auto is_indented = [](const CsvRow& row) { return row.first() > 0; };
    if (is_indented(*first) && numbers_the_columns(*first) &&
        !std::all_of(first, rows.end(), is_indented))
      ++first;
  }
  CsvRow header = first == rows.begin() ? CsvRow() : first[-1];
  rows.erase(rows.begin(), first);
  if (rows.empty()) text.fail(header.line, "nothing follows this header");
  return header;
}

}  // namespace

Cells Records::cells(int column) const {
  Cells result;
  for (const CsvRow& row : rows) result.push_back(row[column]);
  return result;
}

bool Records::is_id(int column) const {
  return names_an_id(header[column]) || (column == 0 && header[0].empty() && !header[1].empty());
}

std::optional<int> Records::take_column(const Text& text,
                                        const std::function<bool(std::string_view)>& test) {
  const auto passes = [&](int j) { return test(header[j]); };
  const auto found = std::ranges::find_if(columns, passes);
  if (found == columns.end()) return std::nullopt;
  if (const auto rival = std::find_if(found + 1, columns.end(), passes); rival != columns.end()) {
    text.fail(header.line,
              fmt::format("it is ambiguous whether to read {} or {}: rename the other column",
                          excerpt(header[*found]), excerpt(header[*rival])));
  }
  const int column = *found;
  columns.erase(found);
  return column;
}

Records split_records(const Text& text, int max_rows, bool (*is_header)(const CsvRow&),
                      const ReadOptions& options) {
  Csv csv = split_csv(without_brackets(text), {}, max_rows);
  std::erase_if(csv.rows, [](const CsvRow& row) { return row.cells.empty() || row.comment; });
  CsvRow header = take_header(text, csv.rows, is_header, options);
  Records records{std::move(header), std::move(csv.rows), {}, csv.separator};
  std::set<int> used;
  for (const CsvRow& row : records.rows) {
    for (int j = 0; j < row.cells.size(); ++j) {
      if (!row[j].empty()) used.insert(j);
    }
  }
  records.columns.assign(used.begin(), used.end());
  // R leaves out the heading of its row names. A lone word is more likely a title.
  auto& headings = records.header.cells;
  const auto is_wider = [&](const CsvRow& row) { return row.cells.size() == headings.size() + 1; };
  if (!records.header[0].empty() && std::ranges::all_of(records.rows, is_wider) &&
      (headings.size() > 1 ? filled_and_distinct(records.cells(0)) : counts_up(records.cells(0)))) {
    headings.insert(headings.begin(), "");
  }
  check_first_record(text, records, options);
  return records;
}

Matrix read_numbers(const Text& text, const Records& records, const std::vector<int>& columns,
                    const ReadOptions& options) {
  DecimalMarkEvidence evidence;
  for (const CsvRow& row : records.rows) {
    for (const int column : columns) evidence.observe(row[column], row.line);
  }
  const DecimalMark mark = evidence.decide(text, records.separator, options);
  Matrix numbers(static_cast<int>(records.rows.size()), static_cast<int>(columns.size()));
  for (int i = 0; i < numbers.rows(); ++i) {
    const CsvRow& row = records.rows[i];
    for (int j = 0; j < numbers.cols(); ++j) {
      if (columns[j] >= row.width) {
        text.fail(row.line,
                  fmt::format("this row has only {} of {} cells", row.width, columns[j] + 1));
      }
      const std::string_view cell = row[columns[j]];
      numbers(i, j) = is_blank(cell) ? std::nan("") : read_entry(text, row.line, cell, mark);
    }
  }
  return numbers;
}

}  // namespace qap::files
