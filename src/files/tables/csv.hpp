// Splits delimited text into cells.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "files/text/text.hpp"
#include "model/validation.hpp"

namespace qap::files {

struct CsvRow {
  int line = 0;
  int width = 0;                        // cells in the file, empty ones included
  std::vector<std::string> cells = {};  // trimmed, up to the last one that is not empty
  bool comment = false;                 // its first word is #, % or //, and not a cell of its own

  std::string_view operator[](int column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }

  // The column of the first cell that is not empty.
  int first() const { return std::ranges::find_if_not(cells, &std::string::empty) - cells.begin(); }
};

struct Csv {
  char separator = ',';  // ' ' stands for any run of blanks
  std::vector<CsvRow> rows = {};
};

// Finds the separator, unless it is given.
// Leaves out blank lines, but not rows of empty cells. Fails once past the size limit.
Csv split_csv(const Text& text, std::optional<char> separator = {}, int max_rows = kMaxSize);

// Turns a matrix in brackets, as NumPy, Python and MATLAB write it, into rows between blanks.
Text without_brackets(Text text);

}  // namespace qap::files
