#pragma once

#include <flowrel/control.hpp>
#include <flowrel/errors.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/eval/argument.hpp"
#include "interpreter/eval/value.hpp"

namespace flowrel {

class Call;
class Evaluator;
struct Passed;

/// A function written in C++. Help, completion, the reference and a test all come from this entry.
struct Builtin {
  /// Such as `reliability(g, demand?, budget = inf, method = "auto")`. A `?` marks an argument that may be left out and
  /// has no default; `values...` gathers the remaining positional arguments in a list.
  std::string_view signature;
  /// Whole sentences. The first stands alone in lists of functions.
  std::string_view help;
  /// One line of the language, which the tests run in an empty folder. Statements may come first, ended by `;`. The
  /// last expression must not be false, so `max_flow(bridge(2)) == 4` both shows and checks the result.
  std::string_view example;
  Value (*run)(Call&) = nullptr;
  /// What its `method` argument accepts.
  std::vector<std::string> methods{};
  /// For a value that is no function. Its signature is its name alone, and it has no `run`.
  Value (*constant)() = nullptr;
};

/// The functions of one file: a section of the reference. groups.cpp lists them all.
struct BuiltinGroup {
  std::string_view title;
  std::vector<Builtin> functions;
  /// Whether the functions only pass on, or do arithmetic with, items that keep their own marks. Otherwise a result is
  /// marked as approximate whenever an argument, or the result of a function that the call invoked, was.
  bool passes_items_on = false;
};

std::vector<BuiltinGroup> builtin_groups();

/// One call of a builtin: its arguments, and what it may ask of the interpreter.
class Call {
 public:
  Call(Evaluator& evaluator, const Builtin& builtin, const Function& function, const std::vector<Passed>& arguments)
      : evaluator_(evaluator), builtin_(builtin), function_(function), arguments_(arguments) {}

  /// The argument of that parameter, or its default.
  [[nodiscard]] Argument operator[](std::string_view parameter) const;
  /// The `method` argument, which is one of the entry's methods.
  [[nodiscard]] std::string method() const { return (*this)["method"].choice(builtin_.methods); }

  /// Call this once the arguments are read, and before solving anything or writing a file: under --check, the call
  /// ends here. The Control lives as long as the session.
  Control& solve() const;
  /// For work that --check does too, such as reading a file.
  [[nodiscard]] Control& control() const;
  /// Calls a function of the language. Its errors already point into that function.
  [[nodiscard]] Value invoke(const Value& function, std::vector<Value> arguments) const;
  /// The same for each item in turn, shared out among workers.
  [[nodiscard]] std::vector<Value> invoke_on_each(const Value& function, const std::vector<Value>& items) const;
  void warn(std::string message, std::string hint = {}) const;
  /// Holds a network until the call ends, for what only refers to one, as a Question does.
  const Network& keep(Network network) const { return kept_.emplace_back(std::move(network)).network(); }
  /// For the rare builtin that runs code of the language under other limits.
  [[nodiscard]] Evaluator& evaluator() const { return evaluator_; }
  /// Whether an argument, or a value that `invoke` gave, was approximate.
  [[nodiscard]] bool met_approximation() const;

  /// `path` as the calling model means it: relative to that model's folder.
  [[nodiscard]] std::string input_path(const std::string& path) const;
  /// The networks that another model file defines, by name. Its queries and assertions are not run.
  [[nodiscard]] Map networks_of_model(const std::string& path) const;
  /// Whether the output can show a picture, as a report or a notebook does.
  [[nodiscard]] bool shows_pictures() const;
  void show_picture(const std::string& svg) const;
  /// The one folder in which files may be written: --out-dir, or ".".
  [[nodiscard]] const std::string& out_dir() const;

 private:
  Evaluator& evaluator_;
  const Builtin& builtin_;
  const Function& function_;
  const std::vector<Passed>& arguments_;
  mutable std::vector<Value> kept_;
  mutable bool was_given_approximation_ = false;
};

}  // namespace flowrel
