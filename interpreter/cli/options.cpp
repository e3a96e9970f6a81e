#include "interpreter/cli/options.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <flowrel/errors.hpp>

#include "interpreter/eval/argument.hpp"
#include "stdlib/formats/text/encoding.hpp"

namespace flowrel {
namespace {

constexpr int kMostThreads = 1024;

constexpr const char* kHelpFooter =
    R"(With no FILE and no -e, flowrel opens the REPL on a terminal and otherwise reads standard input.

Examples:
  flowrel pipes.xlsx --from Plant --to Town --demand 50 --report pipes.html
  flowrel model.sfn -D p=0.95
  flowrel -e 'reliability(grid(4, 4, updown(1, 0.9)), 2)'
  flowrel model.sfn --format html > report.html
  flowrel -i model.sfn                 then :help lists the commands and the functions

Exit status: 0 done, 1 an assertion failed, 2 an error in the model, a file or the call,
3 a time, memory or size limit, 130 interrupted.)";

/// An option's value, read as the language reads numbers so that errors sound alike.
Argument option_value(const std::string& option, const std::string& text) {
  const std::optional<Rational> number = Rational::parse(text);
  return {number ? Value(*number) : Value(text), option};
}

double read_seconds(const std::string& text) {
  const Argument seconds = option_value("--time-limit", text);
  if (!seconds.value().is_number() || seconds.number().sign() <= 0) seconds.expected("a positive number of seconds");
  return std::min(seconds.number(), Rational(1'000'000'000)).to_double();
}

/// Such as 512M, 1.5G or 2GiB. The units are powers of 1024.
std::size_t read_size(const std::string& text) {
  const std::size_t split = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::string unit = CLI::detail::to_lower(std::string(trim_blanks(text.substr(split))));
  const std::size_t power = unit.empty() ? 0 : std::string_view("bkmgt").find(unit.front());
  const bool is_unit =
      power != std::string_view::npos && (unit.size() <= 1 || unit.substr(1) == "b" || unit.substr(1) == "ib");
  const std::optional<Rational> amount = Rational::parse(text.substr(0, split));
  if (!is_unit || !amount || amount->is_zero()) Argument(text, "--memory-limit").expected("a size such as 512M or 4G");
  return (*amount * Rational(1024).pow(static_cast<std::int64_t>(power))).ceil().to_int64().value_or(INT64_MAX);
}

using TakeValue = std::function<void(const std::string&)>;

CLI::Option* add_value_option(CLI::App& app, const std::string& name, const char* value, const char* help,
                              const TakeValue& take) {
  return app.add_option(name, CLI::callback_t([](const CLI::results_t&) { return true; }), help)
      ->type_name(value)
      ->expected(1)
      ->take_all()
      ->each(take);
}

formats::StudyRequest& study_request(Options& options) {
  return options.study ? *options.study : options.study.emplace();
}

/// Any of these makes FILE the subject of a study.
void add_study_options(CLI::App& app, Options& options) {
  constexpr const char* kGroup = "Study of a table or a graph";
  using Request = formats::StudyRequest;
  const auto request = [&options]() -> Request& { return study_request(options); };
  const auto add = [&](const std::string& name, const char* value, const char* help, const TakeValue& take) {
    return add_value_option(app, name, value, help, take)->group(kGroup);
  };
  const auto flag = [&](const char* name, const char* help, const std::function<void()>& take) {
    return app.add_flag_callback(name, take, help)->group(kGroup);
  };
  const auto appending = [request](std::vector<std::string> Request::*field) {
    return [=](const std::string& text) { (request().*field).push_back(formats::decode_text(text, "an option")); };
  };
  const auto setting = [request](std::optional<std::string> Request::*field) {
    return [=](const std::string& text) { request().*field = formats::decode_text(text, "an option"); };
  };
  const auto passing = [request](const char* name) {
    return [=](const std::string& text) { request().passed_on[name] = formats::decode_text(text, "an option"); };
  };
  add("--from", "NODE", "A source; NODE=SUPPLY limits it (repeatable)", appending(&Request::from));
  add("--to", "NODE", "A sink; NODE=DEMAND gives it a demand (repeatable)", appending(&Request::to));
  add("--demand", "AMOUNT", "What must arrive in all; with --traffic, a factor", appending(&Request::demands));
  add("--traffic", "[PATH]", "Carry the demands in PATH, or else FILE's own", setting(&Request::traffic))
      ->expected(0, 1);
  flag("--duplex", "Each direction of an arc has all of its capacity", [=] { request().duplex = true; });
  add("--routing", "RULE", "How traffic is routed: free (the default) or shortest", passing("routing"));
  CLI::Option* directed = flag("--directed", "Every arc is one-way", [=] { request().directed = true; });
  flag("--two-way", "Every arc is two-way, whatever FILE says", [=] {
    request().directed = false;
  })->excludes(directed);
  add("--capacity", "X", "A column's heading, or one number for every arc", setting(&Request::capacity));
  add("--availability", "X", "A column's heading, or one figure such as 99.9%", setting(&Request::availability));
  add("--column", "MEANING=HEADING", "What a column means, such as mttr=Repair (repeatable)",
      [=](const std::string& text) {
        const std::size_t sign = text.find('=');
        if (sign == std::string::npos)
          Argument(text, "--column").expected("MEANING=HEADING, such as unavailability=FOR");
        request().columns[text.substr(0, sign)] = formats::decode_text(text.substr(sign + 1), "--column");
      });
  add("--sheet", "NAME", "The sheet of a workbook, by name or number", passing("sheet"));
  add("--decimal", "MARK", "The decimal mark: . or ,", passing("decimal"));
  add("--encoding", "NAME", "FILE's encoding, such as windows-1250", passing("encoding"));
  add("--layout", "KIND", "What rows of numbers are: matrix or edges", passing("layout"));
  add("--header", "TRUTH", "Whether the first row is a header: true or false", passing("header"));
  flag("--merge-opposite", "Make one arc of a link that is listed both ways",
       [=] { passing("merge_opposite")("true"); });
  flag("--normalize", "Rescale probabilities that do not sum to 1", [=] { passing("normalize")("true"); });
  add("--seconds", "N", "How long to try for exact answers (default: 10)", setting(&Request::seconds));
  add("--report", "PATH", "Write a report to send, as .html", setting(&Request::report));
  add("--title", "TEXT", "The title of the report", setting(&Request::title));
  add("--save", "PATH", "Write the results as .xlsx, or the ranking as .csv", setting(&Request::save));
  flag("--show-model", "Print the model that is run, with its output as comments", [&options, request] {
    request();
    options.shows_model = true;
  });
}

[[noreturn]] void refuse_extra(const std::string& word, CLI::App& app) {
  if (!word.starts_with('-')) {
    throw InputError(fmt::format("only one FILE can be run, but '{}' is a second", word),
                     "put quotes round an -e text; a model can import other files");
  }
  std::vector<std::string> known;
  for (const CLI::Option* option : app.get_options()) known.push_back(option->get_name());
  throw InputError(fmt::format("unknown option '{}'", word),
                   did_you_mean(word.substr(0, word.find('=')), known, "see flowrel --help"));
}

}  // namespace

void read_options(int count, const char* const* words, Options& options) {
  CLI::App app("Exact reliability of stochastic-flow networks.", "flowrel");
  app.footer(kHelpFooter)->allow_extras()->get_formatter()->column_width(28);
  const auto add = [&app](const char* name, const char* value, const char* help, const TakeValue& take) {
    return add_value_option(app, name, value, help, take);
  };
  // Options are taken in this order, whatever their order on the command line.
  add("--format", "FORMAT", "Write results as text (the default), json, csv or html", [&](const std::string& text) {
    const std::string name = Argument(text, "--format").choice({"text", "json", "csv", "html"});
    options.format = name == "text"   ? Format::kText
                     : name == "json" ? Format::kJson
                     : name == "csv"  ? Format::kCsv
                                      : Format::kHtml;
  });
  add("FILE", "", "The model to run, or the table or graph to study; - is standard input",
      [&](const std::string& text) { options.file = text; });
  add("-e", "TEXT", "Run TEXT after FILE; a bare expression is a query (repeatable)",
      [&](const std::string& text) { options.texts.push_back(text); });
  add("-D", "NAME=EXPR", "Override a param (repeatable)",
      [&](const std::string& text) { options.params.push_back(text); });
  app.add_flag("-i", options.interactive, "Open the REPL afterwards");
  app.add_flag("--check", options.check, "Validate the model, and solve nothing");
  add("--digits", "N", "Significant digits in text (default: 10)", [&](const std::string& text) {
    options.digits = static_cast<int>(option_value("--digits", text).whole(1, kMostDigits));
  });
  app.add_flag("--stats", options.stats, "Show how each answer was found, on standard error");
  add("--threads", "N", "Threads to use (default: one a usable core)",
      [&](const std::string& text) { options.threads = option_value("--threads", text).whole(1, kMostThreads); });
  add("--time-limit", "SECONDS", "Stop after this long; in the REPL, for each entry",
      [&](const std::string& text) { options.time_limit = read_seconds(text); });
  add("--memory-limit", "SIZE", "Stop at this much memory, such as 512M or 4G",
      [&](const std::string& text) { options.memory_limit = read_size(text); });
  add("--out-dir", "FOLDER", "The only folder that a model may write in (default: .)",
      [&](const std::string& text) { options.out_dir = text; });
  app.add_flag("--reference", options.reference, "Print the reference of all functions");
  app.set_version_flag("--version", "flowrel " FLOWREL_VERSION, "Print the version");
  add_study_options(app, options);
  try {
    app.parse(count, words);
  } catch (const CLI::CallForHelp&) {
    options.reply = app.help();
  } catch (const CLI::CallForVersion& version) {
    options.reply = std::string(version.what()) + '\n';
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what(), "see flowrel --help");
  }
  // Without a value, the option has called nothing.
  if (app.count("--traffic") > 0 && !study_request(options).traffic) study_request(options).traffic = "";
  for (const std::string& word : app.remaining()) {
    if (word != "--") refuse_extra(word, app);
  }
}

}  // namespace flowrel
