#include "files/tables/csv.hpp"

#include <fmt/format.h>

#include "files/text/number.hpp"

namespace qap::files {
namespace {

// Rows and columns beyond the largest table, for titles, labels, margins and footnotes.
constexpr int kRoom = 64;
constexpr int kMaxExtent = kMaxSize + kRoom;
// Many rows of the largest table, to choose the separator by.
constexpr std::size_t kSeparatorSampleBytes = 1 << 17;

// Quoting as in RFC 4180.
class CellScanner {
 public:
  CellScanner(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  bool done() const { return rest_.empty(); }
  int line() const { return line_; }
  bool in_quotes() const { return in_quotes_; }  // the text ended before the closing quote

  // Returns whether the row goes on after this cell.
  bool next(std::string& cell) {
    cell.clear();
    skip_blanks();
    if (rest_.starts_with("=\"")) rest_.remove_prefix(1);  // how exports keep Excel from converting
    if (rest_.starts_with('"')) take_quoted(cell);
    while (!done() && !ends_cell(rest_.front())) cell += take();
    // A label wrapped in its cell is still one line.
    for (char& c : cell) c = c == '\n' || c == '\t' ? ' ' : c;
    cell = std::string(trimmed(cell));
    if (separator_ == ' ') skip_blanks();
    if (done()) return false;
    if (separator_ == ' ' && rest_.front() != '\n') return true;
    return take() != '\n';
  }

 private:
  bool ends_cell(char c) const {
    return c == '\n' || c == separator_ || (separator_ == ' ' && c == '\t');
  }

  char take() {
    const char c = rest_.front();
    rest_.remove_prefix(1);
    line_ += c == '\n';
    return c;
  }

  void skip_blanks() {
    while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) take();
  }

  void take_quoted(std::string& cell) {
    take();
    in_quotes_ = true;
    while (!done()) {
      const char c = take();
      in_quotes_ = c != '"' || rest_.starts_with('"');
      if (!in_quotes_) return;
      cell += c == '"' ? take() : c;
    }
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
  bool in_quotes_ = false;
};

// How much of the text this separator explains: itself, and the cells that it leaves as numbers.
std::size_t explained_bytes(std::string_view sample, char separator) {
  std::size_t bytes = 0;
  std::string cell;
  bool first_in_row = true;
  for (CellScanner scanner(sample, separator); !scanner.done();) {
    const bool more = scanner.next(cell);
    if ((more || !first_in_row) && is_number(cell)) bytes += cell.size();
    if (more && separator != ' ') ++bytes;
    first_in_row = !more;
  }
  return bytes;
}

char find_separator(std::string_view text) {
  const std::string_view sample = text.substr(0, kSeparatorSampleBytes);
  const auto explained = [&](char separator) { return explained_bytes(sample, separator); };
  return std::ranges::max(std::array{'\t', ';', '|', ',', ' '}, {}, explained);
}

[[noreturn]] void fail_on_size(const Text& text, int line, const char* what) {
  text.fail(line, fmt::format("the table has more {} than the size limit of {}", what, kMaxSize));
}

CsvRow read_row(const Text& text, CellScanner& scanner) {
  CsvRow row{.line = scanner.line()};
  std::string cell;
  for (bool more = true; more; row.width = std::min(row.width + 1, kMaxExtent)) {
    more = scanner.next(cell);
    if (scanner.in_quotes()) text.fail(row.line, "a quotation mark is never closed");
    if (cell.empty()) continue;
    if (row.width == kMaxExtent) fail_on_size(text, row.line, "columns");
    row.cells.resize(row.width);
    row.cells.push_back(std::move(cell));
  }
  return row;
}

}  // namespace

Csv split_csv(const Text& text, std::optional<char> separator, int max_rows) {
  const std::string_view content = text.content;
  const bool declared = content.size() > 5 && lowercase(content.substr(0, 4)) == "sep=" &&
                        content[4] != '\n' && content[5] == '\n';
  Csv csv{separator ? *separator : declared ? content[4] : find_separator(content)};
  CellScanner scanner(content, csv.separator);
  if (declared) read_row(text, scanner);
  int filled = 0;
  while (!scanner.done()) {
    CsvRow row = read_row(text, scanner);
    if (row.cells.empty() && (row.width == 1 || csv.rows.size() > kMaxExtent)) continue;
    if (!row.cells.empty() && ++filled > max_rows + kRoom) fail_on_size(text, row.line, "rows");
    const std::string_view word = row[0].substr(0, row[0].find(' '));
    row.comment = is_one_of(word, {"#", "##", "%", "//"}) &&
                  (word != row[0] || row.cells.size() == 1 || csv.separator == ' ');
    csv.rows.push_back(std::move(row));
  }
  return csv;
}

Text without_brackets(Text text) {
  std::string& content = text.content;
  const std::size_t open = content.find('[');
  const std::size_t close = content.rfind(']');
  if (open == std::string::npos || close == std::string::npos) return text;
  const bool opens = is_one_of(trimmed(content.substr(0, open)), {"", "array(", "np.array("});
  const bool closes = is_one_of(trimmed(content.substr(close)), {"]", "];"});
  if (!opens || !(closes || trimmed(content).ends_with(')'))) return text;
  if (content.find("...") != std::string::npos)
    text.fail(0, "'...' stands for entries that were not printed: use numpy.savetxt");
  // NumPy wraps long rows, so only their brackets end them.
  const bool nested = content.find(']') < close;
  content = content.substr(open, close - open);
  for (char& c : content) {
    c = c == ']' || c == ';' ? '\n' : c == '[' || c == ',' || (nested && c == '\n') ? ' ' : c;
  }
  return text;
}

}  // namespace qap::files
