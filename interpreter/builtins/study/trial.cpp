#include "interpreter/builtins/study/trial.hpp"

#include <algorithm>
#include <cassert>

#include "interpreter/builtins/library.hpp"

namespace flowrel {

Trial::Trial(const Call& call, double seconds) : call_(call), control_(call.control()) {
  control_.set_time_limit(std::min(seconds, control_.seconds_left().value_or(seconds)));
}

Value Trial::run(const Value& function, std::vector<Passed> arguments) {
  Evaluator apart(control_, call_.evaluator().settings(), *this);
  try {
    return apart.call(function, std::move(arguments), call_.evaluator().place());
  } catch (const LimitError&) {
    call_.control().check_stop();
    throw;
  }
}

bool Trial::includes(const Call& call) { return dynamic_cast<const Trial*>(&call.evaluator().listener()) != nullptr; }

const Value& library_function(std::string_view name) {
  const Value* function = Library::standard().globals().find(name);
  assert(function != nullptr);
  return *function;
}

}  // namespace flowrel
