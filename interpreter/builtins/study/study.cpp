// `study` and `report`. The study itself is in modules/study.sfn, and these are the few things that it cannot do there.

#include <fmt/format.h>

#include <chrono>

#include <flowrel/stores.hpp>

#include "interpreter/builtins/study/trial.hpp"
#include "interpreter/eval/describe.hpp"
#include "interpreter/output/report/report.hpp"
#include "stdlib/formats/text/output_file.hpp"
#include "stdlib/formats/text/strings.hpp"

namespace flowrel {
namespace {

constexpr int kDefaultStudySeconds = 10;

Rational clock_seconds() {
  const auto now = Control::Clock::now().time_since_epoch();
  return {std::chrono::duration_cast<std::chrono::microseconds>(now).count(), 1'000'000};
}

/// Nothing if the function meets a limit or, where that is allowed, refuses the network.
Value call_attempt(Call& call) {
  // However little time is left, a function gets far enough to check its arguments.
  constexpr double kLeastSeconds = 0.02;
  try {
    const double seconds = (call["end"].number() - clock_seconds()).to_double();
    return Trial(call, std::max(seconds, kLeastSeconds)).run(call["f"].value());
  } catch (const LimitError&) {
    call.control().check_stop();
  } catch (const InputError&) {
    if (!call["may_refuse"].boolean()) throw;
  }
  return {};
}

/// The figure that lies between two ends: a number if they meet, and an estimate if `middle` is one.
Value call_between(Call& call) {
  Value lower = call["lower"].value();
  const Value upper = call["upper"].value();
  const bool is_estimate = lower.is_estimate() || upper.is_estimate() || call["middle"].value().is_estimate();
  if (lower == upper && !is_estimate) return lower;
  Map figure(is_estimate ? Map::Style::kEstimate : Map::Style::kBounds);
  if (is_estimate) figure.add("value", call["middle"].value());
  figure.add("lower", lower);
  figure.add("upper", upper);
  return figure;
}

Value bounds_from_zero_to(const Value& upper) {
  Map figure(Map::Style::kBounds);
  figure.add("lower", 0);
  figure.add("upper", upper);
  return figure;
}

/// What a study says of a part for which no method ended in time.
Value value_of_missing(const std::string& part) {
  if (part == "reliability") return bounds_from_zero_to(1);
  if (part == "shortfall") return bounds_from_zero_to(Value::infinity());
  return part == "failures" ? Value(std::vector<Value>()) : Value(Map());
}

Value study_of(const Call& call, const Value& repair, double seconds) {
  // Some time is kept back, since the last part is slow to stop and its results must be put together.
  constexpr double kShareOfOwn = 0.95;
  constexpr double kShareOfLimit = 0.8;
  seconds *= kShareOfOwn;
  refuse_stores(call["g"].network());
  if (const std::optional<double> left = call.solve().seconds_left())
    seconds = std::min(seconds, kShareOfLimit * *left);
  const Value end = clock_seconds() + Rational::from_double(seconds);
  const Value parts = call.invoke(library_function("_study"), {call["g"].value(), call["demand"].value(), repair, end});
  Map study;
  Map methods;
  if (call["demand"].given()) study.add("demand", call["demand"].value());
  for (const char* name : {"reliability", "shortfall", "outages", "ranking", "failures", "service"}) {
    const Value* part = parts.map().find(name);
    if (part == nullptr) continue;
    const Value& value = part->map().at("value");
    study.add(name, value.is_nothing() ? value_of_missing(name) : value);
    methods.add(name, part->map().at("method"));
  }
  study.add("methods", std::move(methods));
  return study;
}

Value call_study(Call& call) {
  constexpr double kEndless = 1e9;
  const std::optional<Rational> seconds = call["seconds"].limit();
  if (seconds && seconds->is_zero()) call["seconds"].expected("above 0");
  return study_of(call, call["repair"].value(), seconds ? std::min(seconds->to_double(), kEndless) : kEndless);
}

/// A report is still of use without its map, so whatever is in the way of that is a warning.
std::string map_of(const Call& call, const report::Findings& findings) {
  constexpr double kMostSeconds = 20;
  const Span place = call.evaluator().place();
  std::vector<Passed> arguments{{call["g"].value(), place}, {call["positions"].value(), place, "positions"}};
  if (const report::Shading shading = report::shading_of(findings); !shading.shades.empty()) {
    arguments.push_back({shading.shades, place, "shade"});
    arguments.push_back({shading.legend, place, "legend"});
  }
  Trial trial(call, kMostSeconds);
  const auto warn = [&call](const Error& error) {
    call.control().check_stop();
    call.warn(fmt::format("the report has no map: {}", error.what()));
  };
  try {
    trial.run(library_function("draw"), std::move(arguments));
  } catch (const LimitError& error) {
    warn(error);
  } catch (const InputError& error) {
    if (call["positions"].given()) call["positions"].fail(error.what(), error.hint());
    warn(error);
  }
  return trial.last_picture();
}

std::string text_given(const Argument& given) {
  if (!given.given()) return {};
  if (!given.value().is_string()) given.expected("a string");
  return given.value().shown();
}

Value call_report(Call& call) {
  const Argument path = call["path"];
  if (path.given() && formats::file_ending(path.string()) != ".html" && formats::file_ending(path.string()) != ".htm")
    path.expected("a name that ends in .html", "a browser can print the page as PDF; with no path, the report is text");
  if (call["study"].given() && call["demand"].given())
    call["demand"].fail("the study has its own demand", "give the report a study or a demand, but not both");
  report::Wording wording{text_given(call["title"]), text_given(call["unit"])};
  if (call["assumptions"].given()) {
    for (const Argument& each : call["assumptions"].items()) wording.assumptions.push_back(text_given(each));
  }
  const Network& network = call["g"].network();
  const Argument study =
      call["study"].given() ? call["study"] : call["g"].part(study_of(call, {}, kDefaultStudySeconds), "the study");
  const report::Findings findings = report::findings_of(network, study, call.solve());
  report::Document document = report::document_of(findings, wording);
  if (!path.given()) return report::text_of(document);

  const std::string& folder = call.out_dir();
  document.map = map_of(call, findings);
  for (const Diagnostic& warning : call.evaluator().warnings()) document.add_warning(warning.message);
  path.blamed([&] { formats::write_file_inside(folder, path.string(), report::html_of(document)); });
  return {};
}

}  // namespace

BuiltinGroup study_builtins() {
  return {
      "Studies",
      {{"study(g, demand?, seconds = 10, repair?)",
        "What a planner asks first, within that time: the `reliability`, the expected `shortfall`, the `ranking` of "
        "`importance` by improvement, the likeliest `failures`, with several sinks or traffic the `service` of each, "
        "and with `repair` the `outages`. Each is exact if that fits in the time, else guaranteed bounds, else an "
        R"(estimate. `methods` says which: "exact", "bounds", "estimate", or "none" where nothing was found.)",
        R"(let s = study(bridge(updown(1, 0.9)), 1); s.reliability == 0.97848 and s.methods.ranking == "exact")",
        call_study},
       {"report(g, path?, study?, demand?, title?, unit?, assumptions?, positions?)",
        "Writes a study as an .html page for a reader who is no specialist: the answer in a sentence, a map, what to "
        "fix first, the likeliest failures, and then the assumptions and warnings. With no `path`, it gives the "
        "findings as text. `study` is a result of `study` for this network; left out, one is made for the `demand`. "
        "`unit` is that of the capacities, such as \"MW\", `assumptions` is a list of sentences, and `positions` is as "
        "for `draw`. Repair times are taken to be hours.",
        R"("97.85% of the time" in report(bridge(updown(1, 0.9)), demand: 1))", call_report},
       {"_now()", "", "", [](Call&) -> Value { return clock_seconds(); }},
       {"_nothing()", "", "", [](Call&) { return Value(); }},
       {"_attempt(f, end, may_refuse = true)", "", "", call_attempt},
       {"_between(lower, upper, middle)", "", "", call_between}}};
}

}  // namespace flowrel
