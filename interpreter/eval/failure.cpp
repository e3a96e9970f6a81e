#include "interpreter/eval/failure.hpp"

#include <new>

#include "interpreter/eval/evaluator.hpp"

namespace flowrel {

Failure Failure::from_current_exception() {
  const auto of = [](Status status, const Error& error) { return Failure(status, {{error.what(), error.hint()}}); };
  try {
    throw;
  } catch (const Failure& failure) {
    return failure;
  } catch (const AssertionFailed& error) {
    return of(Status::kAssertionFailed, error);
  } catch (const LimitError& error) {
    return of(Status::kLimit, error);
  } catch (const Interrupted& error) {
    return of(Status::kInterrupted, error);
  } catch (const Error& error) {
    return of(Status::kError, error);
  } catch (const std::bad_alloc&) {
    return {Status::kLimit,
            {{"the system's memory limit was reached", "ask a smaller question, or allow more memory"}}};
  } catch (const std::exception& error) {
    return {Status::kError, {{std::string("internal error: ") + error.what(), "please report this, with the model"}}};
  }
}

}  // namespace flowrel
