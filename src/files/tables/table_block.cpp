// Finds the block of numbers in a sheet. What borders it is labels, and the rest is remarks.
// Each step of find() is a rule of docs/files.md, which stands above it in the same words.
#include "files/tables/table_block.hpp"

#include "files/special_entries.hpp"

namespace qap::files {
namespace {

const std::string kDoubt =
    "this row and the first column may be labels: if so, write a word in the corner";

double value(std::string_view cell) { return parse_number(cell).value_or(0); }

struct BlockFinder : Block {
  std::vector<int>& rows = lines[kRows];
  std::vector<int>& columns = lines[kColumns];
  std::optional<std::string> crossed = {};  // what stands on the diagonal, such as x or NA
  std::set<int> footnotes = {};
  int top = 0;  // titles end here, and footnotes begin at the bottom
  int bottom = static_cast<int>(sheet.size());

  Block find() {
    skip_comments();
    if (!shape) find_crossed_out();
    find_header();
    skip_titles();
    if (!header && heads_numbered_rows()) take_first_as_labels(kRows);
    if (header) restore_corner();
    set_footnotes_aside();
    find_row_labels();
    while (label_column && columns.size() > 1 && numbers_the_rows(columns[0])) skip_row_numbers();
    if (columns.empty()) fail(0, "there is no table of numbers in this file");
    take_numbers_as_labels();
    const int height = shape ? (*shape)[kRows] : width();
    for (const int i : footnotes) skip_or_take_back(i, height - size(kRows));
    skip_columns_of_text();
    count_in_empty_lines();
    return std::move(*this);
  }

  // A row that starts with #, % or // is skipped, unless it heads labelled rows of its own width.
  void skip_comments() {
    for (int i = 0; i < bottom; ++i) {
      bool& comment = sheet[i].comment;
      const int width = static_cast<int>(sheet[i].cells.size());
      if (comment && width > 2 && i + 1 < bottom && sheet[i + 1].width == width) {
        const bool labelled = is_word(sheet[i + 1][0]) || words(sheet[i].cells) == 1;
        comment = sheet[i + 1].comment || is_text(i + 1) || !(labelled || i + width >= bottom);
      }
      if (!comment && !sheet[i].cells.empty()) rows.push_back(i);
    }
  }

  // An x or NA is a number if the next row has it after numbers, or diagonally with as many words.
  void find_crossed_out() {
    for (int i = 0; i + 1 < rows.size(); ++i) {
      for (int j = 0; j < row(i).cells.size(); ++j) {
        const std::string_view x = row(i)[j];
        if (!is_crossed_out(x) || std::ranges::count(row(i + 1).cells, x) == 0) continue;
        const bool fewer_words = words(row(i + 1).cells) < words(row(i).cells);
        if (numbers(row(i).cells) > 0 || (row(i + 1)[j + 1] == x && !fewer_words)) crossed = x;
      }
    }
  }

  // The header is the last row of two or more words above the numbers, if it spans them, but no row
  // with gaps and its label at one end. After a sparse row, only a wider row takes its place.
  void find_header() {
    bool sparse = false;
    for (const int i : rows) {
      const auto& cells = sheet[i].cells;
      const bool labelled = in_header({cells[sheet[i].first()], cells.back()}) > 0;
      const std::size_t span = header ? sheet[*header].cells.size() : 0;
      if (!labelled && span + is_entry(cells[0]) < numbers(cells)) header.reset();
      if (numbers(cells) >= std::max(words(cells), 2)) return;
      const bool gaps = numbers(cells) > 0 || sheet[i].first() + words(cells) + 1 < cells.size();
      const bool replaces = cells.size() > span || (!sparse && numbers(cells) == 0);
      if (words(cells) > 1 && replaces && !(labelled && gaps)) header = i;
      sparse = header != i && (sparse || labelled || numbers(cells) > words(cells));
    }
  }

  // All above the header is skipped. Without one, so are the first rows of text, and the size.
  void skip_titles() {
    while (!rows.empty() && (header ? rows[0] <= header : is_text(rows[0]) || starts_with_size())) {
      top = rows[0] + 1;
      rows.erase(rows.begin());
    }
  }

  // A row of numbers is the header if they recur as the first cells of rows with one cell more.
  bool heads_numbered_rows() const {
    if (rows.size() < 3 || row(0).width < 2 || row(0).width + 1 != row(1).width) return false;
    Cells left = column(0);
    left.erase(left.begin());
    return filled_and_distinct(left) && count_known(left, row(0).cells) == row(0).cells.size();
  }

  // The header lacks its corner cell, as in R, if its first cell is a row label, or if a numbered
  // row, or one of linear costs, has one cell more.
  void restore_corner() {
    auto& cells = sheet[*header].cells;
    const auto first = cells.begin() + sheet[*header].first();
    Cells left = column(sheet[*header].first());
    const bool labelled = counts_up(left) || (shape && cells.size() >= (*shape)[kColumns]);
    const bool longer = std::ranges::any_of(rows, [&](int i) {
      return sheet[i].cells.size() == cells.size() + 1 && !is_word(sheet[i].cells.back());
    });
    std::erase(left, crossed);
    const bool repeated = (words(left) > 0 || words(cells) == 0) &&
                          count_known(Cells{*first}, left) > 0 &&
                          std::ranges::count(cells, *first) == 1;
    if (repeated || (labelled && longer)) cells.emplace(first);
  }

  // The last rows of text are set aside as footnotes. The table's columns are those that are left.
  void set_footnotes_aside() {
    for (; rows.size() > 1 && is_text(rows.back()); rows.pop_back()) footnotes.insert(rows.back());
    if (!rows.empty()) columns = from_to(0, std::ranges::max(sheet, {}, &CsvRow::width).width + 1);
    std::erase_if(columns, [&](int j) { return heading(j).empty() && filled(j) == 0; });
  }

  // The row labels are the column that best repeats the header, or the first that looks like them.
  void find_row_labels() {
    for (const int j : columns) {
      const int known = words(column(j)) > 0 ? in_header(column(j)) : 0;
      const bool repeats = 2 * known > rows.size() && known >= in_header(labels(kRows));
      if (repeats || (!label_column && looks_like_labels(j))) label_column = j;
    }
    std::erase(columns, label_column);
  }

  // Such a column is mostly filled. It stands left of the header, or comes first and is half words,
  // or is all distinct words. Without a header it may come second.
  bool looks_like_labels(int j) const {
    const Cells cells = column(j);
    const int height = size(kRows) - (!header && cells[0].empty());
    if (2 * filled(j) <= height) return false;
    if (header && j < sheet[*header].first()) return true;
    if (header && j != columns[0]) return words(cells) == height && filled_and_distinct(cells);
    if (j > columns[0]) return j == columns[1] && words(cells) > 1 && 2 * words(cells) >= height;
    const bool title = !shape && height + footnotes.size() <= 2 && !is_word(cells.back());
    return 2 * words(cells) >= height && !title;
  }

  // A column before both the row labels and the entries is skipped, and so is one headed like id.
  bool numbers_the_rows(int j) const {
    if (is_row_label(heading(j)) || (shape && fits(size(kRows), width()))) return false;
    if (!header) return j < label_column && (numbers(column(j)) > 0 || row(0)[j].empty());
    const auto follows = [&](int k) { return k > label_column && !is_column_of_text(k); };
    return names_an_id(heading(j)) || (j < label_column && std::ranges::any_of(columns, follows));
  }

  // Where the header has the numbers of that column, they stand for the labels.
  void skip_row_numbers() {
    const int j = columns[0];
    columns.erase(columns.begin());
    if (!header && numbers(column(j)) > 0 && !is_number(row(0)[j])) take_first_as_labels(kRows);
    for (const int i : rows) {
      if (!header || shape || !is_number(sheet[i][j])) continue;
      std::ranges::replace(sheet[*header].cells, sheet[i][j], sheet[i][*label_column]);
    }
  }

  // The first row or column may be labels though it holds numbers.
  void take_numbers_as_labels() {
    const bool both = !header && !label_column && labels_both_sides();
    const bool above = !header && (both || labels_one_side(kRows));
    const bool beside = !label_column && (both || labels_one_side(kColumns));
    if (above && rows.size() > 1) take_first_as_labels(kRows);
    if (beside && columns.size() > 1) take_first_as_labels(kColumns);
  }

  // Numbers label both sides if those are alike and the corner is a word, or if they are the same
  // and the corner is empty, but the diagonal is not. Doubtful ones are refused, or noted.
  bool labels_both_sides() const {
    const std::string_view corner = cell(0, 0);
    if (shape) return !is_entry(corner) && fits(size(kRows) - 1, size(kColumns) - 1);
    Cells above = cells(kRows, rows[0]);
    Cells left = column(columns[0]);
    for (Cells* side : {&above, &left}) {
      side->erase(side->begin());
      if (side->empty() || !filled_and_distinct(*side)) return false;
    }
    const int shared = count_known(left, above);
    const int n = std::max(size(kRows), size(kColumns)) - 1;
    const bool rises = n > 1 && value(above.back()) > 0 && std::ranges::is_sorted(above, {}, value);
    const bool sorted = rises && std::ranges::is_sorted(left, {}, value);
    const bool alike = 2 * shared > n || (sorted && shared > 0);
    if (is_word(corner)) return (alike || sorted) && lowercase(corner) != "nan";
    const bool empty = !is_number(corner);
    const bool hollow =
        all_cells([&](int i, int j, auto c) { return i != j || is_blank(c) || c == corner; });
    if (empty && !hollow && shared == n) return true;
    const bool suspect = shared == n && (rises || (n > 2 && stand_out(above, left)));
    if (empty && (hollow ? suspect : alike)) fail(row(0).line, kDoubt + ", or else a 0");
    sort_if_numbers(above);
    const bool odd = counts_up(above) ? n > 1 : n > 2 && (suspect || rises || empty);
    if (alike && odd) note(row(0).line, kDoubt + "; they are read as entries");
    return false;
  }

  // A symmetric table has the same two sides too, so the rest must be asymmetric, or far smaller.
  bool stand_out(const Cells& above, const Cells& left) const {
    double most = 0;
    const bool symmetric = all_cells([&](int i, int j, std::string_view entry) {
      if (i > 0 && j > 0) most = std::max(most, value(entry));
      return above != left || entry == cell(j, i);
    });
    return !symmetric || (most > 0 && 3 * most < value(std::ranges::min(above, {}, value)));
  }

  // Numbers label one side if their row lacks a label itself. So they do if the block is too large
  // by them, and they count up, or repeat the labels opposite, or face any in a linear cost.
  bool labels_one_side(Axis axis) const {
    const Cells side = cells(axis, lines[axis][0]);
    const Cells opposite = labels(axis);
    if (axis == kRows && label_column && is_blank(opposite[0])) return true;
    const int height = size(kRows) - names_a_total(cell(size(kRows) - 1, 0));
    const Shape rest = {height - (axis == kRows), width() - (axis == kColumns)};
    if (rest != shape.value_or(Shape{rest[0], rest[0]}) || !filled_and_distinct(side)) return false;
    if (counts_up(side) && side.size() > (header ? 2 : 1)) return true;
    return shape ? !opposite.empty() : count_known(side, opposite) > 0;
  }

  // A footnote is a row without entries if the header has its label, or if the table lacks a row.
  void skip_or_take_back(int i, int lacking) {
    const int j = label_column.value_or(sheet[i].cells.size() - 1);  // of its label, or a remark
    const bool stray = rows.size() == 1 && is_word(sheet[i][columns[0]]);
    const bool counted = !header && !shape && label_column && lacking == 0 && columns.size() > 2 &&
                         cell(0, 0) == "1" && counts_up(cells(kRows, rows[0]));  // a header?
    if (i < bottom && ((lacking > 0 && !stray) || counted || in_header({sheet[i][j]}) > 0)) {
      const bool remark = j > columns[0] && !heading(j).empty() && numbers(column(j)) == 0;
      if (!counted && (label_column ? !sheet[i][j].empty() : remark)) return rows.push_back(i);
      fail(sheet[i].line, "the table may lack a row: write this one's entries, or delete it");
    }
    note(sheet[i].line, "skipped the text " + excerpt(sheet[i][sheet[i].first()]));
    bottom = std::min(bottom, i);
  }

  // Under a header, a column with words and no numbers is skipped, unless a row has its label.
  void skip_columns_of_text() {
    for (const int j : std::vector(columns)) {
      if (!header || (j == columns[0] && !label_column) || !is_column_of_text(j)) continue;
      if (!heading(j).empty()) note(sheet[*header].line, "skipped the text " + excerpt(heading(j)));
      std::erase(columns, j);
    }
  }

  // Where no labels tell, empty rows and columns count if they give the table its shape. Not so if
  // it spells out its zeros, and either has that shape already or may start with a label.
  void count_in_empty_lines() {
    std::vector<int> span = from_to(header ? *header + 1 : top, bottom);
    std::erase_if(span, [&](int i) { return sheet[i].comment; });
    // A footnote in a column of text has just lost its words: it is an empty row like any other.
    const bool remark = footnotes.contains(rows.back()) && words(cells(kRows, rows.back())) == 0;
    if (remark && !label_column && span == rows && !fits(size(kRows), width())) rows.pop_back();
    int end = 0;
    for (const int i : span) end = std::max(end, sheet[i].width);
    const int start = header ? 0 : std::min(label_column.value_or(-1) + 1, columns[0]);
    const std::array whole = {label_column ? rows : span, header ? columns : from_to(start, end)};
    if (whole == lines || !fits(whole[kRows].size(), whole[kColumns].size())) return;
    const auto spelled_out = [&](int i, int j, std::string_view cell) {
      return !cell.empty() && (shape || i != j || is_nothing(cell));
    };
    if (fits(size(kRows), size(kColumns)) && all_cells(spelled_out)) return;
    const auto no_zero = [](int, int, auto cell) { return cell.empty() || !is_nothing(cell); };
    const bool may_be_label = !shape && !header && !label_column && !is_nothing(cell(0, 0));
    if (may_be_label && !all_cells(no_zero)) return;
    lines = whole;
    note(row(0).line, "the empty rows and columns are taken as part of the table");
  }

  // "5" or "5 5" above five rows of no more entries than that, with which the sheet ends.
  bool starts_with_size() const {
    const auto& cells = row(0).cells;
    const int n = size(kRows) - 1;
    const auto wide = [&](int i) { return sheet[i].cells.size() > n + is_word(sheet[i][0]); };
    return cells.size() < std::min(n, 3) && parse_integer(cells[0]) == n &&
           cells.back() == cells[0] && rows[1] + n == bottom && !is_text(rows.back()) &&
           fits(n, n) && std::ranges::none_of(rows, wide);
  }

  // The columns that entries may take up. Without a header, the empty ones among them count too.
  int width() const {
    if (!header) return columns.back() - label_column.value_or(columns[0] - 1);
    const auto other = [&](int j) { return is_column_of_text(j) || names_a_total(heading(j)); };
    return size(kColumns) - std::ranges::count_if(columns, other);
  }

  void take_first_as_labels(Axis axis) {
    if (axis == kRows) note(row(0).line, "the numbers in this row are taken as labels");
    (axis == kRows ? header : label_column) = lines[axis][0];
    lines[axis].erase(lines[axis].begin());
  }

  bool is_entry(std::string_view cell) const {
    return is_number(cell) || crossed == cell || (marks && is_forbidding_mark(cell));
  }
  bool is_word(std::string_view cell) const { return !is_blank(cell) && !is_entry(cell); }
  int numbers(const auto& cells) const {
    return std::ranges::count_if(cells, [&](auto& cell) { return is_entry(cell); });
  }
  int words(const auto& cells) const {
    return std::ranges::count_if(cells, [&](auto& cell) { return is_word(cell); });
  }
  bool is_text(int i) const {
    return !sheet[i].cells.empty() && is_word(sheet[i].cells.back()) && !numbers(sheet[i].cells);
  }
  bool is_column_of_text(int j) const {
    return numbers(column(j)) == 0 && words(column(j)) > 0 && !is_row_label(heading(j));
  }
  bool is_row_label(std::string_view cell) const { return count_known(Cells{cell}, labels(kRows)); }
  int in_header(const Cells& c) const { return header ? count_known(c, sheet[*header].cells) : 0; }
  std::string_view heading(int j) const { return header ? sheet[*header][j] : ""; }
  Cells column(int j) const { return cells(kColumns, j); }
  int filled(int j) const { return size(kRows) - std::ranges::count(column(j), ""); }
};

}  // namespace

Block find_block(Block sheet) { return BlockFinder{std::move(sheet)}.find(); }

}  // namespace qap::files
