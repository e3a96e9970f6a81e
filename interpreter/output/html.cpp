#include "interpreter/output/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <flowrel/network.hpp>

#include "interpreter/output/spelling.hpp"
#include "interpreter/output/table.hpp"

namespace flowrel {
namespace {

/// What is shown of a result that is cut: about a screenful, in a box that scrolls.
constexpr std::size_t kHtmlRowsShown = 100;
constexpr std::size_t kHtmlBytesShown = 2000;

constexpr std::string_view kStyleSheet = R"(
.flowrel { line-height: 1.45; font-variant-numeric: tabular-nums; }
.flowrel section, .flowrel figure { margin: 0 0 1.1em; }
.flowrel section section { margin: .6em 0 0 1.2em; }
.flowrel p { margin: 0 0 .3em; overflow-wrap: anywhere; white-space: pre-wrap; }
.flowrel .note { opacity: .7; font-size: .9em; }
.flowrel .rows { max-height: 32em; overflow: auto; width: fit-content; max-width: 100%; }
.flowrel table { border-collapse: collapse; margin: 0; table-layout: auto; font-size: .92em; }
.flowrel .rows th, .flowrel .rows td { padding: .2em .8em; text-align: left; vertical-align: top; white-space: pre-wrap;
  border-bottom: 1px solid #8884; }
.flowrel .rows thead th { position: sticky; top: 0; background: #e8ecf1; color: #1c2733; }
.flowrel .rows .whole { text-align: right; }
.flowrel .bar { display: inline-block; height: .8em; min-width: 1px; background: #3b7ab8; print-color-adjust: exact; }
.flowrel svg { max-width: 100%; height: auto; }
.flowrel pre { margin: 0 0 1.1em; padding: .5em .8em; overflow-x: auto; border-left: 4px solid #c98a00; background: #8881; }
.flowrel pre.error { border-color: #c0392b; }
@media print { .flowrel .rows { max-height: none; overflow: visible; } .flowrel figure { break-inside: avoid; } }
)";

class HtmlResult {
 public:
  HtmlResult(Stream& out, const Style& style) : out_(out), style_(style) {}

  void write(const std::string& label, const Value& value) {
    out_ << "<section>";
    const VectorList* vectors = VectorList::of(value);
    if (vectors != nullptr && vectors->held() > 0) {
      write_heading(label, counted(vectors->size(), "vector"), ": ");
      write_vectors(*vectors);
    } else if (const std::optional<Table> table = tabulate(value, true)) {
      const std::string summary = value.is_network() ? network_summary(value.network()) : "";
      write_heading(label, summary + inexact_suffix(value), summary.empty() ? "" : ": ");
      value.is_map() ? write_map(value.map(), *table) : write_table(*table);
      if (value.is_network() && !value.network().risks().empty()) write("risks", network_risks(value));
      if (value.is_network() && value.network().traffic()) write("traffic", network_traffic(value));
      if (value.is_network() && value.network().stores()) write("stores", network_stores(value));
    } else {
      write_line(label, value);
    }
    out_ << "</section>\n";
  }

 private:
  void write_heading(std::string_view label, std::string_view rest, std::string_view between) {
    // A model spaces its text output with line ends in labels, which a page has no need of.
    label.remove_prefix(std::min(label.find_first_not_of('\n'), label.size()));
    if (label.empty() && rest.empty()) return;
    out_ << "<p>";
    if (!label.empty()) out_ << "<b>" << html_escaped(label) << "</b>" << between;
    out_ << html_escaped(rest) << "</p>";
  }

  void write_line(const std::string& label, const Value& value) {
    if (value.is_numeric()) return write_heading(label, headline_number(value, style_.digits), " ");
    write_heading(label, cell(value) + inexact_suffix(value), " = ");
  }

  void write_map(const Map& map, const Table& table) {
    if (!has_sections(map, table)) return write_table(table, map.style() == Map::Style::kFlowDistribution);
    const Value plain = without_sections(map);
    if (const auto rest = tabulate(plain, true)) write_table(*rest);
    std::size_t sections = 0;
    for (const Map::Entry& entry : map) {
      if (!is_section(entry)) continue;
      if (style_.cut && ++sections > kHtmlRowsShown) return note_cut(map.size());
      write(shown_text(entry.first), entry.second);
    }
  }

  void write_table(const Table& table, bool has_bars = false) {
    const std::size_t shown = style_.cut ? std::min(table.rows, kHtmlRowsShown) : table.rows;
    PeriodicCheck checkpoint(out_.control(), 16);
    std::vector<bool> is_whole(table.header.size(), true);  // for each column
    Rational highest;
    for (std::size_t row = 0; row < shown; ++row, checkpoint()) {
      const std::vector<Value> cells = table.row(row);
      is_whole.resize(std::max(is_whole.size(), cells.size()), true);
      for (std::size_t column = 0; column < cells.size(); ++column) {
        const Value& value = cells[column];
        if (!value.is_nothing() && !(value.is_number() && value.number().is_integer())) is_whole[column] = false;
      }
      if (has_bars) highest = std::max(highest, cells.back().number());
    }
    open_table(table.header, is_whole);
    for (std::size_t row = 0; row < shown; ++row, checkpoint()) {
      const std::vector<Value> cells = table.row(row);
      out_ << "<tr>";
      for (std::size_t column = 0; column < cells.size(); ++column) {
        const Rounding outward = table.rounding ? table.rounding(row, column) : Rounding::kNearest;
        write_cell(
            column == 0 && table.has_keys ? "th" : "td", is_whole[column],
            outward == Rounding::kNearest ? cell(cells[column]) : bound_number(cells[column], style_.digits, outward));
      }
      if (highest.sign() > 0) {
        out_ << fmt::format(R"(<td><span class="bar" style="width: {:.2f}em"></span></td>)",
                            14 * (cells.back().number() / highest).to_double());
      }
      out_ << "</tr>\n";
    }
    close_table(shown, table.rows);
  }

  void write_vectors(const VectorList& vectors) {
    open_table(vectors.names(), std::vector<bool>(vectors.names().size(), true));
    const auto write_vector = [this](VectorList::Vector vector) {
      out_ << "<tr>";
      for (const Capacity level : vector) write_cell("td", true, level_text(level));
      out_ << "</tr>\n";
    };
    const std::size_t shown = style_.cut ? std::min(vectors.held(), kHtmlRowsShown) : vectors.size();
    if (!style_.cut) vectors.for_each_vector(write_vector);
    for (std::size_t row = 0; style_.cut && row < shown; ++row) write_vector(vectors.held_vector(row));
    close_table(shown, vectors.size());
  }

  void open_table(const std::vector<std::string>& header, const std::vector<bool>& is_whole) {
    out_ << R"(<div class="rows"><table>)";
    if (!header.empty()) {
      out_ << "<thead><tr>";
      for (std::size_t column = 0; column < header.size(); ++column) write_cell("th", is_whole[column], header[column]);
      out_ << "</tr></thead>";
    }
    out_ << "<tbody>\n";
  }

  void close_table(std::size_t shown, std::size_t rows) {
    out_ << "</tbody></table></div>";
    if (shown < rows) note_cut(rows);
  }

  void note_cut(std::size_t rows) {
    out_ << R"(<p class="note">Only the start is shown, of )" << counted(rows, "row") << ".</p>";
  }

  void write_cell(std::string_view tag, bool is_whole, std::string_view text) {
    out_ << "<" << tag << (is_whole ? R"( class="whole">)" : ">") << html_escaped(text) << "</" << tag << ">";
  }

  [[nodiscard]] std::string cell(const Value& value) const {
    if (value.is_nothing()) return {};
    if (value.is_string()) return value.shown();
    return inline_text(value, style_.digits, style_.cut ? kHtmlBytesShown : SIZE_MAX);
  }

  Stream& out_;
  const Style& style_;
};

/// The policy lets the page load nothing and run nothing, whatever it holds.
constexpr std::string_view kPageStart = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<style>
body {{ max-width: 64em; margin: 2em auto; padding: 0 1em; font-family: system-ui, sans-serif; color: #1c2733; }}
h1 {{ font-size: 1.5em; margin: 0 0 .8em; overflow-wrap: anywhere; }}{1}{2}</style>
</head>
<body class="flowrel">
<h1>{0}</h1>
)";

class HtmlPrinter final : public Printer {
 public:
  HtmlPrinter(Stream& out, const Style& style, const std::string& title, std::string footer)
      : out_(out), style_(style), footer_(std::move(footer)) {
    out_ << html_page_start(title);
    out_.commit();
  }

  void print(const std::string& label, const Value& value) override {
    if (!value.is_nothing()) write_html_result(out_, label, value, style_);
  }
  [[nodiscard]] bool shows_pictures() const override { return true; }
  void picture(std::string_view svg) override { write_html_picture(out_, svg); }
  void complaint(std::string_view text, bool is_error) override {
    if (!is_error) return void(warnings_ += "<pre>" + html_escaped(text) + "</pre>\n");
    // A long table that an error cut short is still open.
    out_ << R"(</table></div></section><pre class="error">)" << html_escaped(text) << "</pre>\n";
  }
  void finish() override {
    if (!warnings_.empty()) out_ << "<h2>Warnings</h2>\n" << warnings_;
    out_ << html_page_end(footer_);
  }

 private:
  Stream& out_;
  const Style& style_;
  std::string footer_;
  std::string warnings_;  // they follow the results
};

}  // namespace

std::string_view html_style_sheet() { return kStyleSheet; }

std::string html_escaped(std::string_view text) {
  std::string escaped;
  for (const char byte : harmless_text(text)) {
    const char* entity = byte == '&'   ? "&amp;"
                         : byte == '<' ? "&lt;"
                         : byte == '>' ? "&gt;"
                         : byte == '"' ? "&quot;"
                                       : nullptr;
    entity != nullptr ? escaped += entity : escaped += byte;
  }
  return escaped;
}

void write_html_result(Stream& out, const std::string& label, const Value& value, const Style& style) {
  HtmlResult(out, style).write(label, value);
}

void write_html_picture(Stream& out, std::string_view svg) { out << html_figure(svg, {}); }

std::string html_figure(std::string_view svg, std::string_view caption) {
  return fmt::format("<figure>{}{}</figure>\n", svg.substr(std::min(svg.find("<svg"), svg.size())),
                     caption.empty() ? "" : R"(<figcaption class="note">)" + html_escaped(caption) + "</figcaption>");
}

std::string html_page_start(std::string_view title, std::string_view more_style) {
  return fmt::format(kPageStart, html_escaped(title), kStyleSheet, more_style);
}

std::string html_page_end(std::string_view footer) {
  return fmt::format("<p class=\"note\">{}</p>\n</body>\n</html>\n", html_escaped(footer));
}

std::unique_ptr<Printer> make_html_printer(Stream& out, const Style& style, const std::string& title,
                                           std::string footer) {
  return std::make_unique<HtmlPrinter>(out, style, title, std::move(footer));
}

}  // namespace flowrel
