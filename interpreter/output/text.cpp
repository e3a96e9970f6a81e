#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <flowrel/network.hpp>
#include <numeric>

#include "grammar/source.hpp"
#include "interpreter/output/printer.hpp"
#include "interpreter/output/spelling.hpp"
#include "interpreter/output/table.hpp"

namespace flowrel {
namespace {

/// What is shown of a result that is cut.
constexpr std::size_t kRowsShown = 40;
constexpr std::size_t kBytesShown = 1000;
/// A longer cell does not widen its column for the other rows. A failure scenario of five named arcs just fits.
constexpr std::size_t kWidestColumn = 110;
constexpr int kBarColumns = 30;

std::string bar_of(double share) {
  constexpr std::array<std::string_view, 8> kEighths = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const long eighths = std::max(std::lround(share * kBarColumns * 8), 1L);
  std::string bar;
  for (long i = 0; i < eighths / 8; ++i) bar += "█";
  return bar += kEighths[eighths % 8];
}

/// Cells of text, and how their columns line up.
struct Grid {
  std::vector<std::vector<std::string>> lines;
  std::vector<bool> flush_left;  // for each column; one of whole numbers only is flush right
};

class TextPrinter final : public Printer {
 public:
  TextPrinter(Stream& out, const Style& style) : out_(out), style_(style) {}

  void print(const std::string& label, const Value& value) override {
    if (!value.is_nothing()) write(label, value, "");
  }

 private:
  void write(const std::string& label, const Value& value, const std::string& indent) {
    out_ << indent << painted(harmless_text(label), Colour::kBold, style_.colour);
    const std::string inner = indent + "  ";
    if (const VectorList* vectors = VectorList::of(value); vectors != nullptr && vectors->held() > 0) {
      out_ << ":\n";
      return write_vectors(*vectors, inner);
    }
    const std::optional<Table> table = tabulate(value, true);
    if (!table) return write_line(value, inner);
    out_ << inexact_suffix(value) << ":";
    if (value.is_network()) out_ << " " << harmless_text(network_summary(value.network()));
    out_ << "\n";
    value.is_map() ? write_map(value.map(), *table, inner) : write_table(*table, inner);
    if (value.is_network() && !value.network().risks().empty()) write("risks", network_risks(value), inner);
    if (value.is_network() && value.network().traffic()) write("traffic", network_traffic(value), inner);
    if (value.is_network() && value.network().stores()) write("stores", network_stores(value), inner);
  }

  void write_line(const Value& value, const std::string& indent) {
    if (value.is_numeric()) {
      const bool is_cut = style_.cut && value.number().is_integer() && value.number().bit_size() > 4 * kBytesShown;
      if (!is_cut) return void(out_ << " " << headline_number(value, style_.digits) << "\n");
      out_ << " ≈ " << to_scientific(value.number(), style_.digits).text << "\n";
      return note_cut(counted(value.number().decimal_exponent() + 1, "digit"), indent);
    }
    if (value.is_string()) return void(out_ << " = " << harmless_text(value.shown()) << "\n");
    if (!value.is_list()) return void(out_ << " = " << cell(value) << "\n");
    out_ << " = [";
    const List& list = value.list();
    std::size_t place = 0;
    for (std::size_t bytes = 0; place < list.size() && (!style_.cut || bytes < kBytesShown); ++place) {
      const std::string item = inline_text(list.at(place));
      out_ << (place > 0 ? ", " : "") << item;
      bytes += item.size() + 2;
    }
    out_ << (place < list.size() ? ", ...]" : "]") << inexact_suffix(value) << "\n";
    if (place < list.size()) note_cut(counted(list.size(), "item"), indent);
  }

  /// Scalars first, lined up; then each field that is a table of its own, as a section.
  void write_map(const Map& map, const Table& table, const std::string& indent) {
    if (!has_sections(map, table)) return write_table(table, indent, &map);
    const Value plain = without_sections(map);
    if (const auto rest = tabulate(plain, true)) write_table(*rest, indent);
    std::size_t sections = 0;
    for (const Map::Entry& entry : map) {
      if (!is_section(entry)) continue;
      if (style_.cut && ++sections > kRowsShown) return note_cut(counted(map.size(), "row"), indent);
      write(shown_text(entry.first), entry.second, indent);
    }
  }

  void write_table(const Table& table, const std::string& indent, const Map* map = nullptr) {
    const std::size_t shown = style_.cut ? std::min(table.rows, kRowsShown) : table.rows;
    PeriodicCheck checkpoint(out_.control(), 16);
    Grid grid;
    for (std::size_t row = 0; row < shown; ++row) {
      checkpoint();
      const std::vector<Value> values = table.row(row);
      grid.flush_left.resize(std::max(grid.flush_left.size(), values.size()));
      std::vector<std::string>& line = grid.lines.emplace_back();
      for (const Value& value : values) {
        const bool is_whole = value.is_nothing() || (value.is_number() && value.number().is_integer());
        if (!is_whole) grid.flush_left[line.size()] = true;
        const Rounding outward = table.rounding ? table.rounding(row, line.size()) : Rounding::kNearest;
        line.push_back(outward == Rounding::kNearest ? cell(value) : bound_number(value, style_.digits, outward));
      }
      if (values.empty()) line.emplace_back("[]");
    }
    if (map != nullptr) decorate(*map, grid);
    if (!table.header.empty() && shown > 0) {
      std::vector<std::string>& header = *grid.lines.insert(grid.lines.begin(), table.header);
      for (std::string& name : header) name = cell(name);
    }
    write_grid(grid, !table.header.empty(), indent);
    if (shown < table.rows) note_cut(counted(table.rows, "row"), indent);
  }

  /// What a map's style adds to its two columns.
  void decorate(const Map& map, Grid& grid) const {
    const bool has_bars = map.style() == Map::Style::kFlowDistribution && style_.bars;
    Rational highest;
    if (has_bars) {
      for (const Map::Entry& entry : map) highest = std::max(highest, entry.second.number());
    }
    for (std::size_t row = 0; row < grid.lines.size(); ++row) {
      const Map::Entry& entry = *(map.begin() + row);
      const Value& value = entry.second;
      if (highest.sign() > 0) {
        grid.lines[row].push_back(
            painted(bar_of((value.number() / highest).to_double()), Colour::kCyan, style_.colour));
      }
    }
  }

  void write_grid(Grid& grid, bool has_header, const std::string& indent) {
    std::vector<std::size_t> widths;
    for (const auto& line : grid.lines) {
      widths.resize(std::max(widths.size(), line.size()));
      for (std::size_t column = 0; column < line.size(); ++column) {
        widths[column] = std::max(widths[column], std::min(display_width(line[column]), kWidestColumn));
      }
    }
    grid.flush_left.resize(widths.size(), true);
    for (const auto& line : grid.lines) {
      std::string text;
      for (std::size_t column = 0; column < line.size(); ++column) {
        const std::string padding(widths[column] - std::min(display_width(line[column]), widths[column]), ' ');
        text += (grid.flush_left[column] ? line[column] + padding : padding + line[column]) + "  ";
      }
      text.resize(text.find_last_not_of(' ') + 1);
      out_ << indent << painted(text, Colour::kDim, style_.colour && has_header && &line == grid.lines.data()) << "\n";
    }
  }

  void write_vectors(const VectorList& vectors, const std::string& indent) {
    // The vectors at hand set the widths; a wider level later in a lazy list only shifts its own line.
    std::vector<Capacity> highest(vectors.width());
    for (std::size_t row = 0; row < vectors.held(); ++row) {
      const VectorList::Vector vector = vectors.held_vector(row);
      for (std::size_t i = 0; i < vector.size(); ++i) highest[i] = std::max(highest[i], vector[i]);
    }
    std::vector<std::size_t> widths;
    std::string line;
    for (std::size_t i = 0; i < highest.size(); ++i) {
      const std::string name = i < vectors.names().size() ? cell(vectors.names()[i]) : "";
      widths.push_back(std::max(display_width(name), level_text(highest[i]).size()) + (i > 0 ? 2 : indent.size()));
      line += std::string(widths.back() - display_width(name), ' ') + name;
    }
    if (!vectors.names().empty()) out_ << painted(line, Colour::kDim, style_.colour) << "\n";

    line.resize(std::accumulate(widths.begin(), widths.end(), widths.size() * (kLevelDigits + 1) + 1));
    const auto write_vector = [&](VectorList::Vector vector) { out_ << aligned_levels(vector, widths, line); };
    if (!style_.cut || vectors.held() <= kRowsShown) {
      vectors.for_each_vector(write_vector);
      out_ << indent << painted(fmt::format("({})", counted(vectors.size(), "vector")), Colour::kDim, style_.colour)
           << "\n";
      return;
    }
    for (std::size_t row = 0; row < kRowsShown; ++row) write_vector(vectors.held_vector(row));
    note_cut(counted(vectors.size(), "vector"), indent);
  }

  /// One line of levels, each flush right in its width. `scratch` has room for the longest possible line.
  static std::string_view aligned_levels(VectorList::Vector vector, const std::vector<std::size_t>& widths,
                                         std::string& scratch) {
    char* end = scratch.data();
    for (std::size_t i = 0; i < vector.size(); ++i) {
      // Nearly every level is one digit under a short name, and a long list spends most of its time here.
      if (constexpr std::size_t kShortCell = 8; vector[i] < 10 && widths[i] <= kShortCell) {
        std::fill_n(end, kShortCell, ' ');
        end += widths[i];
        end[-1] = static_cast<char>('0' + vector[i]);
        continue;
      }
      std::array<char, kLevelDigits> digits{'i', 'n', 'f'};
      const std::size_t length =
          vector[i] == kUnlimited
              ? 3
              : std::to_chars(digits.data(), digits.data() + digits.size(), vector[i]).ptr - digits.data();
      const std::size_t width = std::max(widths[i], length + 1);
      for (std::size_t k = 0; k < width; ++k) *end++ = k + length < width ? ' ' : digits[k + length - width];
    }
    *end++ = '\n';
    return {scratch.data(), end};
  }

  void note_cut(const std::string& total, const std::string& indent) {
    out_ << indent
         << painted(fmt::format("... cut: {} in all; type :all to see everything", total), Colour::kDim, style_.colour)
         << "\n";
  }

  [[nodiscard]] std::string inline_text(const Value& value) const {
    return harmless_text(flowrel::inline_text(value, style_.digits, style_.cut ? kBytesShown : SIZE_MAX));
  }

  [[nodiscard]] std::string cell(const Value& value) const {
    if (value.is_nothing()) return {};
    const bool is_plain = value.is_string() && value.shown().find_first_of("\n\t") == std::string::npos;
    return is_plain ? harmless_text(value.shown()) : inline_text(value);
  }

  Stream& out_;
  const Style& style_;
};

}  // namespace

std::unique_ptr<Printer> make_text_printer(Stream& out, const Style& style) {
  return std::make_unique<TextPrinter>(out, style);
}

}  // namespace flowrel
