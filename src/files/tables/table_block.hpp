// The rows and columns of a sheet that hold a table's entries, and the two that hold its labels.
#pragma once

#include "files/tables/cells.hpp"
#include "files/tables/csv.hpp"

namespace qap::files {

using Shape = std::array<int, 2>;
enum Axis { kRows, kColumns };
inline constexpr std::array kAxes = {kRows, kColumns};
inline constexpr std::array kLineNames = {"row", "column"};
inline Axis other(Axis axis) { return axis == kRows ? kColumns : kRows; }

inline std::vector<int> from_to(int first, int end) {
  std::vector<int> numbers;
  while (first < end) numbers.push_back(first++);
  return numbers;
}

// A line is a row or a column of the sheet, known by its index.
struct Block {
  const Text& text;
  const ReadOptions& options;
  std::vector<CsvRow> sheet;
  std::optional<Shape> shape;  // that of a linear cost, either way round; other tables are square
  bool marks = false;          // whether X and inf are entries, and not words
  std::array<std::vector<int>, 2> lines = {};  // those that hold the entries
  std::optional<int> header = {};              // the row that holds labels
  std::optional<int> label_column = {};

  int size(Axis axis) const { return static_cast<int>(lines[axis].size()); }
  const CsvRow& row(int i) const { return sheet[lines[kRows][i]]; }
  std::string_view cell(int i, int j) const { return row(i)[lines[kColumns][j]]; }
  // Those of a line that lie within the block's extent.
  Cells cells(Axis axis, int line) const {
    Cells result;
    for (const int at : lines[other(axis)]) {
      result.push_back(axis == kRows ? sheet[line][at] : sheet[at][line]);
    }
    return result;
  }
  // Empty if these lines have none.
  Cells labels(Axis axis) const {
    const std::optional<int> line = axis == kRows ? label_column : header;
    return line ? cells(other(axis), *line) : Cells();
  }
  bool fits(int rows, int columns) const {
    return shape ? shape == Shape{rows, columns} || shape == Shape{columns, rows} : rows == columns;
  }
  bool all_cells(auto test) const {
    for (int i = 0; i < size(kRows); ++i) {
      for (int j = 0; j < size(kColumns); ++j) {
        if (!test(i, j, cell(i, j))) return false;
      }
    }
    return true;
  }

  void note(int line, std::string_view remark) const { text.note(options, line, remark); }
  [[noreturn]] void fail(int line, std::string_view cause) const { text.fail(line, cause); }
};

Block find_block(Block sheet);  // fills in the lines and the labels

}  // namespace qap::files
