// Whom a time limit blames. The tests move the deadline themselves, so the machine's speed and load decide nothing.

#include <thread>

#include "interpreter/builtins/library.hpp"
#include "interpreter/eval/session.hpp"
#include "tests/interpreter/checks.hpp"

namespace flowrel::testing {
namespace {

/// Runs a model until it fails, and lets `at_result` change the limits whenever it gives a result.
class DeadlineMover final : public Listener {
 public:
  explicit DeadlineMover(std::function<void(Control&)> at_result) : at_result_(std::move(at_result)) {}

  void result(const Value& /*label*/, const Value& /*value*/) override { at_result_(control_); }
  void warning(const Diagnostic& /*warning*/) override {}

  void expect_the_loop_to_be_blamed(const std::string& model) {
    Session session(Library::standard().globals(), control_, {}, *this);
    try {
      session.run(session.prepare({"loop.sfn", model, {}, Source::Kind::kFile}));
      ADD_FAILURE() << "the model ran to its end";
    } catch (const Failure& failure) {
      EXPECT_EQ(failure.status, Status::kLimit);
      EXPECT_TRUE(mentions(failure.what(), "mostly by the work before the last call"));
      EXPECT_TRUE(failure.diagnostics.front().span.text().starts_with("for i in 1..3"));
    }
  }

 private:
  Control control_;
  std::function<void(Control&)> at_result_;
};

TEST(TimeLimit, BlamesALoopAndNotItsLastCall) {
  DeadlineMover([](Control& control) {
    control.set_time_limit(1e-9);
  }).expect_the_loop_to_be_blamed("let g = bridge(1); for i in 1..3 { query i; let r = reliability(g, 1) }");
}

TEST(TimeLimit, BlamesALoopWhenItRunsOutBetweenCalls) {
  const auto use_up_most = [](Control& control) {
    control.set_time_limit(0.1);
    std::this_thread::sleep_for(std::chrono::milliseconds(60));
  };
  DeadlineMover(use_up_most)
      .expect_the_loop_to_be_blamed("for i in 1..3 { query i; let size = len([i]); " + kEndlessLoop + " }");
}

}  // namespace
}  // namespace flowrel::testing
