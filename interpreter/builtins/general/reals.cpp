#include <flowrel/real.hpp>

#include "interpreter/builtins/builtin.hpp"
#include "interpreter/eval/operators.hpp"

namespace flowrel {
namespace {

int significant_digits(const Call& call) { return static_cast<int>(call["digits"].whole(1, real::kMaxDigits)); }

template <auto kFunction>
Value real_entry(Call& call) {
  const Argument x = call["x"];
  const int digits = significant_digits(call);
  return real_value(x.blamed([&] { return kFunction(x.number(), digits); }));
}

/// For a function that grows without limit.
template <auto kFunction>
Value growing_entry(Call& call) {
  return call["x"].value() == Value::infinity() ? Value::infinity() : real_entry<kFunction>(call);
}

Value exp_entry(Call& call) {
  return call["x"].value() == Value::infinity(-1) ? Value(Rational()) : growing_entry<real::exp>(call);
}

real::Result square_root(const Rational& x, int digits) { return real::power(x, {1, 2}, digits); }

Value atan2_entry(Call& call) {
  const Rational y = call["y"].number();
  const Rational x = call["x"].number();
  return real_value(real::atan2(y, x, significant_digits(call)));
}

Value power_entry(Call& call) {
  const Rational x = call["x"].number();
  const Rational y = call["y"].number();
  return real_value(real::power(x, y, significant_digits(call)));
}

Value normal_cdf_entry(Call& call) {
  if (call["x"].value().is_infinity()) return Rational(call["x"].value().number().sign() > 0 ? 1 : 0);
  return real_entry<real::normal_cdf>(call);
}

Value fragility_entry(Call& call) {
  const Rational intensity = call["intensity"].number();
  const Rational median = call["median"].number();
  const Rational beta = call["beta"].number();
  return real_value(real::fragility(intensity, median, beta, significant_digits(call)));
}

}  // namespace

BuiltinGroup real_builtins() {
  return {
      "Real functions",
      {
          {"exp(x, digits = 20)",
           "e to the power x. As with all real functions, a rational result is exact, and any other is rounded to "
           "`digits` significant digits, at most 1000, and marked as approximate.",
           "round(exp(1), 5) == 2.71828", exp_entry},
          {"ln(x, digits = 20)", "The natural logarithm.", "round(ln(2), 5) == 0.69315", growing_entry<real::ln>},
          {"log10(x, digits = 20)", "The logarithm to base 10.", "log10(0.001) == -3", growing_entry<real::log10>},
          {"sqrt(x, digits = 20)", "The square root.", "sqrt(9/4) == 3/2", growing_entry<square_root>},
          {"power(x, y, digits = 20)", "The same as x^y, with a choice of digits.", "power(8, 2/3) == 4", power_entry},
          {"sin(x, digits = 20)", "The sine of an angle in radians.", "round(sin(pi / 6), 15) == 1/2",
           real_entry<real::sin>},
          {"cos(x, digits = 20)", "The cosine of an angle in radians.", "cos(0) == 1", real_entry<real::cos>},
          {"atan2(y, x, digits = 20)", "The angle of the point (x, y) in radians, above -pi and up to pi.",
           "round(4 * atan2(1, 1), 5) == 3.14159", atan2_entry},
          {"normal_cdf(x, digits = 20)", "The probability that a standard normal variable is at most x.",
           "round(normal_cdf(1.96), 4) == 0.975", normal_cdf_entry},
          {"fragility(intensity, median, beta, digits = 12)",
           "The probability of damage at an intensity, on a lognormal fragility curve. It is "
           "normal_cdf(ln(intensity / median) / beta), and 0 at an intensity of 0.",
           "round(fragility(0.5, 0.25, 0.6), 3) == 0.876", fragility_entry},
          {.signature = "pi",
           .help = "The number π, to 20 digits. For more, use atan2(0, -1, digits: 50).",
           .example = "round(pi, 5) == 3.14159",
           .constant = [] { return real_value(real::atan2(0, -1)); }},
      }};
}

}  // namespace flowrel
