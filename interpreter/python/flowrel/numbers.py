"""The numbers that Python's own types do not cover."""

import decimal
import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

__all__ = ["Approximate", "Estimate", "Fraction", "Inexact", "LongFraction"]


class LongFraction(Fraction):
    """A Fraction of over 4,300 digits, which Python itself refuses to print."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{decimal.Decimal(self.numerator)}/{decimal.Decimal(self.denominator)}"

    def __format__(self, form: str, /) -> str:
        if not form.endswith(tuple("eEfFgG%")):
            return format(str(self), form)
        asked = re.search(r"\.(\d+)", form)
        whole_digits = max(self.numerator.bit_length() - self.denominator.bit_length(), 0) // 3
        # This way of rounding leaves a second rounding, to fewer digits, with the result of the exact number.
        context = decimal.Context(prec=whole_digits + (int(asked[1]) if asked else 6) + 6, rounding=decimal.ROUND_05UP,
                                  Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        return format(context.divide(self.numerator, self.denominator), form if asked else f"{form[:-1]}.6{form[-1]}")

    def __repr__(self) -> str:
        context = decimal.Context(prec=17, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        # Only the leading bits of each part count, and converting all of them would take long.
        shifts = [max(part.bit_length() - 128, 0) for part in (self.numerator, self.denominator)]
        wide = decimal.Context(prec=30, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        ratio = wide.divide(self.numerator >> shifts[0], self.denominator >> shifts[1])
        near = context.multiply(ratio, wide.power(2, shifts[0] - shifts[1]))
        digits = round(max(abs(self.numerator), self.denominator).bit_length() * math.log10(2))
        return f"<Fraction of about {digits} digits, near {near}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return LongFraction, (self.numerator, self.denominator)


class Inexact(float):
    """A number that is not exact. It keeps that mark through arithmetic, and when it is passed back to flowrel.

    `rational` has all the digits that flowrel computed, which may be more than a float holds.
    """

    __module__ = "flowrel"
    rational: Fraction

    def __new__(cls, number: Fraction | int | float) -> "Inexact":
        rational = Fraction(float.__repr__(number)) if isinstance(number, float) else Fraction(number)
        try:
            near = float(rational)
        except OverflowError:
            near = math.inf if rational > 0 else -math.inf
        self = super().__new__(cls, near)
        self.rational = rational
        return self

    def __getnewargs__(self) -> tuple[Any]:
        return (self.rational,)

    def __neg__(self) -> "Inexact":
        return type(self)(-self.rational)

    def __pos__(self) -> "Inexact":
        return self

    def __abs__(self) -> "Inexact":
        return type(self)(abs(self.rational))


class Approximate(Inexact):
    """A number that rests on a rounded real function, such as `exp`."""

    __module__ = "flowrel"


class Estimate(Inexact):
    """A number that rests on sampling."""

    __module__ = "flowrel"


def _keeping_the_mark(operation: Callable[[Any, Any], Any], is_reflected: bool) -> Callable[[Inexact, Any], Any]:
    def method(self: Inexact, other: Any) -> Any:
        if not isinstance(other, (int, float, Fraction)):
            return NotImplemented
        is_finite = not isinstance(other, float) or math.isfinite(other)
        operands: list[Any] = [float(self), float(other)] if operation is operator.pow or not is_finite else [
            self.rational, (other if isinstance(other, Inexact) else Inexact(other)).rational]
        result = operation(*(operands[::-1] if is_reflected else operands))
        if isinstance(result, complex) or (isinstance(result, float) and not math.isfinite(result)):
            return result
        return Estimate(result) if isinstance(other, Estimate) else type(self)(result)

    return method


def _staying_printable(name: str) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = getattr(Fraction, name)(*operands)
        return LongFraction(result) if type(result) is Fraction else result

    return method


for _name in ("neg", "abs", "add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "rtruediv", "pow"):
    setattr(LongFraction, f"__{_name}__", _staying_printable(f"__{_name}__"))
for _name in ("add", "sub", "mul", "truediv", "pow"):
    setattr(Inexact, f"__{_name}__", _keeping_the_mark(getattr(operator, _name), False))
    setattr(Inexact, f"__r{_name}__", _keeping_the_mark(getattr(operator, _name), True))
