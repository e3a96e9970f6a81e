#pragma once

#include <string>
#include <string_view>

#include "interpreter/output/printer.hpp"

/// Results as HTML, for a report and for a notebook. All that a user wrote is escaped.
namespace flowrel {

/// The rules for what lies inside an element of the class `flowrel`. They suit a light or a dark page.
std::string_view html_style_sheet();
/// One result, under its label unless that is empty.
void write_html_result(Stream& out, const std::string& label, const Value& value, const Style& style);
/// `svg` must come from `draw` or `plot`, since it is not escaped.
void write_html_picture(Stream& out, std::string_view svg);
/// The same with a caption, which may be empty.
std::string html_figure(std::string_view svg, std::string_view caption);
/// A page up to its heading, and from its footer on. `more_style` follows the style sheet.
std::string html_page_start(std::string_view title, std::string_view more_style = {});
std::string html_page_end(std::string_view footer);
std::string html_escaped(std::string_view text);

}  // namespace flowrel
