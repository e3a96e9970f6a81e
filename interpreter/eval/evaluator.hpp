#pragma once

#include <flowrel/control.hpp>
#include <flowrel/errors.hpp>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "grammar/ast.hpp"
#include "interpreter/eval/argument.hpp"
#include "interpreter/eval/function.hpp"
#include "interpreter/eval/sharing.hpp"

namespace flowrel {

class NetworkBuilder;

class AssertionFailed : public Error {
 public:
  using Error::Error;
};

/// Under --check, abandons whatever needs an answer that was not computed.
struct Unsolved {};

/// Where results and warnings go. As it stands, it drops them.
class Listener {
 public:
  virtual ~Listener() = default;
  /// The label is a string, which may be shown with the labels of the nodes in it.
  virtual void result(const Value& /*label*/, const Value& /*value*/) {}
  virtual void warning(const Diagnostic& /*warning*/) {}
  [[nodiscard]] virtual bool shows_pictures() const { return false; }
  /// `draw` or `plot` has made a picture.
  virtual void picture(const std::string& /*svg*/) {}
  /// A statement that may have run the solver has ended.
  virtual void statement_done(Span /*statement*/) {}
};

struct Settings {
  bool check_only = false;
  std::string out_dir = ".";
  /// Gives the text of an imported file, or throws an Error.
  std::function<std::string(const std::string& path)> read_model{};
  std::shared_ptr<ItemSharer> sharer = make_thread_sharer();
};

/// Gives expressions their values and runs statements. Imports and params are the Session's.
///
/// Errors are thrown as plain Errors, with no place in them. The evaluator keeps the place and the calls under way up
/// to date and leaves them alone while an exception passes, so whoever catches it asks `diagnose` where it arose.
class Evaluator {
 public:
  Evaluator(Control& control, const Settings& settings, Listener& listener);

  Value evaluate(const ast::Node& node, const Scope& scope);
  /// Definitions are bound in `scope`.
  void execute(const ast::Node& statement, Scope& scope);
  /// Under --check, the value may be Value::unsolved().
  Value evaluate_or_skip(const ast::Node& expression, const Scope& scope);
  Value call(const Value& callee, std::vector<Passed> arguments, Span place);
  /// As calling the function on each item in turn, but shared out among workers.
  std::vector<Value> call_on_each(const Value& function, const std::vector<Value>& items);
  /// Call this before doing what others can see, such as writing a file. An item of `call_on_each` that is computed out
  /// of turn ends here, and starts again when its turn has come.
  void require_order() const;
  /// The index of the parameter of that name; fails at `place` if there is none.
  std::size_t find_parameter(const Function& function, std::string_view name, Span place);

  [[noreturn]] void fail(Span place, const std::string& cause, const std::string& hint = {});
  /// The error for a name that is none of `known`.
  [[noreturn]] void fail_unknown(const ast::Node& name, const std::vector<std::string>& known);
  /// A message about the present place, moved out of the library to the user's call if need be.
  [[nodiscard]] Diagnostic diagnose(std::string message, std::string hint) const;
  /// Forgets the calls that an error left under way.
  void recover();
  /// Says it once for each place and message.
  void warn(Span place, std::string message, std::string hint);
  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warned_; }
  void forget_warnings() { warned_.clear(); }
  [[nodiscard]] Argument argument(Value value, std::string what, Span place) {
    return {std::move(value), std::move(what), place, &here_};
  }

  void set_place(Span place) { here_ = place; }
  [[nodiscard]] Span place() const { return here_; }
  [[nodiscard]] Control& control() const { return control_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] Listener& listener() const { return listener_; }

  /// What `_` stands for.
  Value last_result;
  /// Runs a model file apart from this one, without its queries, and gives its networks by name. Set by the Session.
  std::function<Map(const std::string& path)> networks_of_model;

 private:
  using Body = std::function<void(const Scope&)>;

  // expressions.cpp
  Value number(const ast::Node& literal);
  Value variable(const ast::Node& name, const Scope& scope);
  Value interpolate(const ast::Node& string, const Scope& scope);
  Value list(const ast::Node& node, const Scope& scope);
  Value map(const ast::Node& node, const Scope& scope);
  Value range(const ast::Node& node, const Scope& scope);
  Value calculate(const ast::Node& chain, const Scope& scope);
  Value compare(const ast::Node& chain, const Scope& scope, std::string* why_false = nullptr);
  Value postfix(const ast::Node& chain, const Scope& scope);
  Value apply(char symbol, const Value& a, const Value& b, Span place);
  Value operand(const ast::Node& parent, std::size_t place, const Scope& scope);
  bool condition(const ast::Node& node, const Scope& scope);
  void iterate(const ast::Node& clauses, std::size_t next, const Scope& scope, const Body& body);
  void bind(const ast::Node& target, const Value& value, Scope& scope);

  // calls.cpp
  std::vector<Passed> match(const Function& function, std::vector<Passed> arguments, Span place);
  Value run_native(const Function& function, const std::vector<Passed>& arguments, Span place);
  Value run_body(const Value& callee, const std::vector<Passed>& arguments);
  Value function(const ast::Node& definition, const Scope& scope);

  /// Whether over half of the time limit has gone.
  [[nodiscard]] bool is_late() const;

  // statements.cpp
  void perform(const ast::Node& node, Scope& scope);
  void run_block(const ast::Node& block, Scope scope);
  void query(const ast::Node* label, const ast::Node& expression, const Scope& scope);
  void check(const ast::Node& assertion, const Scope& scope);
  bool passes(const ast::Node& node, const Scope& scope, std::string& why_false);
  Value network(const ast::Node& definition, const Scope& scope);

  // parallel.cpp
  ItemOutcome compute_item(const Value& function, const Value& item, Control& control) const;

  // evaluator.cpp
  void pass_on(Diagnostic warning);
  void check_stack() const;
  /// Runs `work`, and says whether it got to its end without needing an unsolved answer.
  bool completes(const std::function<void()>& work);

  Control& control_;
  const Settings& settings_;
  Listener& listener_;
  PeriodicCheck checkpoint_;
  Span here_;
  std::vector<CallFrame> calls_;
  NetworkBuilder* builder_ = nullptr;  // the network whose statements are running
  std::unordered_map<std::string_view, Rational> literals_;
  std::vector<Diagnostic> warned_;
  bool last_call_was_late_ = false;  // whether `is_late` held when the last builtin was called
  bool is_item_ = false;             // this computes one item of another evaluator's `call_on_each`
};

}  // namespace flowrel
