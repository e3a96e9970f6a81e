// A document as a page, and as text.

#include <fmt/format.h>

#include <algorithm>

#include "interpreter/output/html.hpp"
#include "interpreter/output/report/report.hpp"
#include "interpreter/output/spelling.hpp"

namespace flowrel::report {
namespace {

constexpr std::string_view kReportStyle = R"(
body { max-width: 50em; }
.flowrel h1 { font-size: 1.7em; line-height: 1.2; }
.flowrel h2 { font-size: 1.2em; margin: 1.8em 0 .4em; break-after: avoid; }
.flowrel .answer { font-size: 1.25em; margin: 0 0 .8em; padding: .7em .9em; background: #eef3f9; border-left: 5px solid #3b7ab8;
  print-color-adjust: exact; }
.flowrel figure { margin: 1.6em 0; text-align: center; }
.flowrel figure svg { min-width: 70%; max-height: 46em; }
.flowrel .rows { width: 100%; max-height: none; margin: .5em 0; }
.flowrel .rows table { width: 100%; }
.flowrel .rows td:first-child { overflow-wrap: anywhere; min-width: 7em; }
.flowrel .rows thead th { position: static; vertical-align: bottom; print-color-adjust: exact; }
.flowrel .rows tr, .flowrel section { break-inside: avoid; }
.flowrel .track { display: inline-block; width: 6em; margin-left: .6em; text-align: left; }
.flowrel ul { margin: 0; padding-left: 1.2em; overflow-wrap: anywhere; }
@media (min-width: 36em) {
  .flowrel .rows td:first-child { min-width: 10em; }
  .flowrel .rows td:first-child:nth-last-child(-n+3) ~ td.whole { white-space: nowrap; }
}
@media (max-width: 36em) {
  .flowrel h1 { font-size: 1.35em; } .flowrel .answer { font-size: 1.08em; } .flowrel .track { display: none; }
  .flowrel .rows th, .flowrel .rows td { padding: .2em .4em; }
}
@media print { body { margin: 0 auto; font-size: 10pt; } .flowrel figure svg { max-height: 13cm; } }
)";

std::string html_element(std::string_view tag, std::string_view text, std::string_view style = {}) {
  if (text.empty()) return {};
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, style.empty() ? "" : fmt::format(R"( class="{}")", style),
                     html_escaped(text));
}

std::string html_row(std::string_view tag, const Section::Row& row) {
  std::string html = "<tr>";
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    html += fmt::format("<{}{}>{}", tag, i == 0 ? "" : R"( class="whole")", html_escaped(row.cells[i]));
    if (row.bar && i + 1 == row.cells.size())
      html +=
          fmt::format(R"(<span class="track"><span class="bar" style="width: {:.1f}%"></span></span>)", 100 * *row.bar);
    html += fmt::format("</{}>", tag);
  }
  return html + "</tr>\n";
}

std::string html_section(const Section& section) {
  std::string rows;
  for (const Section::Row& row : section.rows) rows += html_row("td", row);
  return fmt::format(
      "<section>{}{}<div class=\"rows\"><table><thead>{}</thead><tbody>\n{}</tbody></table></div>\n{}</section>\n",
      html_element("h2", section.heading), html_element("p", section.introduction), html_row("th", {section.columns}),
      rows, html_element("p", section.note, "note"));
}

std::string html_list(std::string_view heading, const std::vector<std::string>& sentences) {
  std::string items;
  for (const std::string& sentence : sentences) items += html_element("li", sentence);
  return items.empty() ? "" : fmt::format("<section>{}<ul>\n{}</ul></section>\n", html_element("h2", heading), items);
}

std::string joined_sentences(const std::vector<std::string>& sentences, std::string_view between) {
  std::string text;
  for (const std::string& sentence : sentences) text.append(text.empty() ? "" : between).append(sentence);
  return text;
}

std::string text_section(const Section& section) {
  std::vector<Section::Row> rows{{section.columns}};
  rows.insert(rows.end(), section.rows.begin(), section.rows.end());
  std::vector<std::size_t> widths(section.columns.size());
  for (const Section::Row& row : rows) {
    for (std::size_t i = 0; i < widths.size(); ++i) widths[i] = std::max(widths[i], display_width(row.cells[i]));
  }
  std::string text = fmt::format("\n\n{}\n{}", section.heading, section.introduction);
  for (const Section::Row& row : rows) {
    text += '\n';
    for (std::size_t i = 0; i < widths.size(); ++i) {
      const std::string padding(widths[i] - display_width(row.cells[i]), ' ');
      text += "  " + (i == 0 ? row.cells[i] + padding : padding + row.cells[i]);
    }
  }
  return text + '\n' + section.note;
}

}  // namespace

std::string html_of(const Document& document) {
  std::string html = html_page_start(document.title, kReportStyle) + html_element("p", document.answer, "answer") +
                     html_element("p", joined_sentences(document.details, " ")) +
                     html_element("p", document.precision, "note");
  if (!document.map.empty()) html += html_figure(document.map, document.map_caption);
  for (const Section& section : document.sections) html += html_section(section);
  return html + html_list("Assumptions", document.assumptions) + html_list("Warnings", document.warnings) +
         html_page_end("Computed by flowrel.");
}

std::string text_of(const Document& document) {
  std::string text = document.title + "\n\n" + document.answer;
  for (const std::string& sentence : document.details) text += '\n' + sentence;
  if (!document.precision.empty()) text += '\n' + document.precision;
  for (const Section& section : document.sections) text += text_section(section);
  return text;
}

}  // namespace flowrel::report
