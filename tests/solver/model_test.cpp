#include <gtest/gtest.h>

#include <flowrel/control.hpp>
#include <flowrel/errors.hpp>
#include <flowrel/network.hpp>
#include <limits>

namespace flowrel {
namespace {

TEST(Rational, ReadsDecimalsExactlyAndInBaseTen) {
  EXPECT_EQ(Rational::parse("010"), Rational(10));
  EXPECT_EQ(Rational::parse("0.09"), Rational(9, 100));
  EXPECT_EQ(Rational::parse("-.05"), Rational(-1, 20));
  EXPECT_EQ(Rational::parse("99.9%"), Rational(999, 1000));
  EXPECT_EQ(Rational::parse("2/4"), Rational(1, 2));
  EXPECT_EQ(Rational::parse("1e10")->to_int64(), 10'000'000'000);
  EXPECT_EQ(Rational::parse("00123456789012345678901234567890")->to_string(), "123456789012345678901234567890");
  for (const char* text : {"", ".", "1e", "1/0", "0x10", "1 ", "--1", "1.2.3"}) EXPECT_FALSE(Rational::parse(text));
  EXPECT_THROW(Rational::parse("1e999999999999"), LimitError);
}

TEST(Rational, GrowsPastAMachineWordAndBack) {
  const Rational top = std::numeric_limits<std::int64_t>::max();
  EXPECT_EQ((top + 1).to_string(), "9223372036854775808");
  EXPECT_EQ((top * top / top).to_int64(), top.to_int64());
  EXPECT_EQ(-(-top - 1), top + 1);
  EXPECT_EQ(Rational(2).pow(-2), Rational(1, 4));
  EXPECT_THROW((void)Rational(9).pow(387420489), LimitError);
  EXPECT_THROW(Rational(1, 0), InputError);
}

TEST(Rational, PrintsAndRounds) {
  EXPECT_EQ(Rational(-1, 3).to_string(), "-1/3");
  EXPECT_EQ(Rational(1, 80).to_string(), "0.0125");
  EXPECT_EQ(Rational(2, 3).to_decimal(3), "0.667");
  EXPECT_EQ(Rational(2, 3).to_decimal(3, Rounding::kDown), "0.666");
  EXPECT_EQ(Rational(-5, 2).rounded(0), -3);
  EXPECT_EQ(Rational(1, 10).to_double(), 0.1);
  EXPECT_EQ(Rational(1, 1000).decimal_exponent(), -3);
  EXPECT_EQ(Rational(999).decimal_exponent(), 2);
}

TEST(Distribution, ChecksItsOutcomes) {
  EXPECT_THROW(Distribution({{0, {1, 2}}, {1, {1, 3}}}), InputError);
  EXPECT_THROW(Distribution({{1, {1, 2}}, {1, {1, 2}}}), InputError);
  EXPECT_THROW(Distribution({{0, {3, 2}}, {1, {-1, 2}}}), InputError);
  EXPECT_THROW(Distribution(-1), InputError);
  const Distribution gapped({{5, 0}, {3, {1, 4}}, {0, {3, 4}}});
  EXPECT_EQ(gapped.max(), 3);
  EXPECT_EQ(gapped.capped(2).mean(), Rational(1, 2));
}

TEST(Network, RefusesWhatMakesNoSense) {
  Network network;
  const NodeId s = network.node("s");
  const NodeId t = network.node("t");
  EXPECT_THROW(network.check_complete(), InputError);
  network.add_source(s);
  EXPECT_THROW(network.add_sink(s), InputError);
  network.add_sink(t);
  network.add_arc({"", s, t, 2});
  EXPECT_THROW(network.add_arc({"a1", s, t, 2}), InputError);
  EXPECT_THROW(network.add_arc({"huge", s, t, kMaxCapacity}), LimitError);
  EXPECT_THROW(network.check_state({1, 1}), InputError);
  EXPECT_THROW((void)network.declared_demand(), InputError);
}

TEST(Control, StopsAtEachLimit) {
  Control control;
  control.check();
  EXPECT_THROW(control.check_room(control.memory_limit()), LimitError);
  control.set_time_limit(0);
  EXPECT_THROW(control.check(), LimitError);
  const std::atomic<bool> pressed = true;
  control.set_interrupt_flag(&pressed);
  EXPECT_THROW(control.check(), Interrupted);
}

}  // namespace
}  // namespace flowrel
