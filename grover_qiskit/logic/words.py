"""Symbolic integers with Python's meaning: each knows its range, and is as wide as that range needs.

They differ from Python in two ways, and ``concrete.py`` does the same for plain integers.

- ``~`` on a *flag* (a comparison, or a boolean variable) is "not". On any other one-bit value it is "not" as a
  truth value and among one-bit values, and Python's -1 - a among wider ones.
- A variable divisor may be 0. Then the quotient is 0 and the remainder is the dividend.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import partial, wraps
from numbers import Number
from typing import Any, NoReturn

from ..errors import InputError
from ..support.messages import plural, shorten
from ..support.options import variable
from .arithmetic import selected_bits, weighted_sum
from .concrete import Bit, Constant, Flag, Integer, InvertedBit, constant
from .network import FALSE, TRUE, Mistake, Network

MAX_WIDTH = 1024
MAX_PARTIAL_PRODUCTS = 128 * 128
MAX_CASES = 1024  # the values that a variable exponent or shift count may take


def check_width(width: int) -> int:
    if width > MAX_WIDTH:
        raise InputError(f"A value would need more than {MAX_WIDTH:,} bits. Reduce it sooner, with % or &.")
    return width


def width_of(low: int, high: int) -> int:
    """Return the bits needed for a range: unsigned, or two's complement when it reaches below 0."""
    return check_width(high.bit_length() if low >= 0 else max(~low, high, 0).bit_length() + 1)


class Kind(Enum):
    """How a word came about. That never depends on its range, so that plain integers can follow the same rules."""

    WIDE = auto()
    CONSTANT = auto()  # written out, and not 0 or 1
    BIT = auto()
    FLAG = auto()
    INVERTED_BIT = auto()  # from -2 to 1, and stands for its lowest bit
    NEGATED_BIT = auto()  # wide, but likely to be a mistake for "not"


PLAIN_BITS = (Kind.BIT, Kind.FLAG)
ONE_BIT = (*PLAIN_BITS, Kind.INVERTED_BIT)


def _binary(method: Callable[[Word, Word], Word]) -> Callable[[Word, Any], Word]:
    """Let a method take a plain integer for its other operand."""

    @wraps(method)
    def lifted(self: Word, other: Any) -> Word:
        if not hasattr(other, "__index__"):
            if isinstance(other, Number | Sequence | None):  # or == would quietly give False
                raise InputError(f"Circuits hold integers, so they cannot work with {shorten(repr(other))}.")
            return NotImplemented
        return method(self, as_word(self.network, other))

    return lifted


class Word:
    """An integer from ``low`` to ``high`` whose bits, lowest first, are literals of a network."""

    __array_ufunc__ = None  # makes NumPy scalars defer to the operators here

    def __init__(self, network: Network, bits: Sequence[int], low: int, high: int, kind: Kind = Kind.WIDE) -> None:
        width = width_of(low, high)
        if low == high:
            bits = [low >> place & 1 for place in range(width)]
        self.network = network
        self.low = low
        self.high = high
        self.kind = kind
        self.bits = [*bits[:width], *[FALSE] * (width - len(bits))]

    def extended(self, width: int) -> list[int]:
        """Return the low bits, repeating the sign as needed."""
        return (self.bits + [self.sign] * width)[:width]

    @property
    def sign(self) -> int:
        return self.bits[-1] if self.low < 0 else FALSE

    @property
    def is_flag(self) -> bool:
        return self.kind is Kind.FLAG

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    @property
    def lowest_bit(self) -> int:
        return self.extended(1)[0]

    def of_kind(self, kind: Kind) -> Word:
        return Word(self.network, self.bits, self.low, self.high, kind)

    @property
    def nonzero(self) -> int:
        """The literal for this word's truth value."""
        if self.kind is Kind.NEGATED_BIT:
            self.network.mistakes.add(Mistake.MINUS_FOR_NOT)
        if self.kind is Kind.INVERTED_BIT:
            return self.lowest_bit
        return self.network.any_of(self.bits) if self.low <= 0 <= self.high else TRUE

    def terms(self, factor: int = 1) -> list[tuple[int, int]]:
        """Return factor times this word as (literal, weight) pairs. A sign bit weighs less than 0."""
        if self.kind is Kind.INVERTED_BIT and not self.is_constant:
            self.network.mistakes.add(Mistake.INVERTED_BIT_IN_ARITHMETIC)
        sign_place = len(self.bits) - 1 if self.low < 0 else None
        return [(bit, (-factor if i == sign_place else factor) << i) for i, bit in enumerate(self.bits)]

    def _sum(self, terms: Iterable[tuple[int, int]], low: int, high: int) -> Word:
        return Word(self.network, weighted_sum(self.network, terms, width_of(low, high)), low, high)

    def _constant(self, role: str) -> int:
        if self.low != self.high:
            raise InputError(f"{role} must be a constant, not a value that depends on the variables.")
        return self.low

    @_binary
    def __add__(self, other: Word) -> Word:
        return sum_of(self.network, [(1, self), (1, other)])

    @_binary
    def __sub__(self, other: Word) -> Word:
        return sum_of(self.network, [(1, self), (-1, other)])

    @_binary
    def __mul__(self, other: Word) -> Word:
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        left, right = ([term for term in word.terms() if term[0] != FALSE] for word in (self, other))
        if len(left) * len(right) > MAX_PARTIAL_PRODUCTS:
            raise InputError("A product is too wide: the limit is 128 bits by 128 bits.")
        products = ((self.network.all_of([a, b]), u * v) for a, u in left for b, v in right)
        return self._sum(products, min(corners), max(corners))

    def _divided_by_variable(self, divisor: Word) -> tuple[Word, Word]:
        """Long division of the magnitudes, then Python's signs: the quotient rounds down."""
        network = self.network
        if divisor.low <= 0 <= divisor.high:
            network.mistakes.add(Mistake.DIVISOR_MAY_BE_ZERO)
        dividend = abs(self) if self.low < 0 else self
        size = abs(divisor) if divisor.low < 0 else divisor
        largest = dividend.high if size.low == 0 else min(dividend.high, size.high - 1)
        remainder = as_word(network, 0)
        digits = []
        for bit in reversed(dividend.bits):
            remainder = Word(network, [bit, *remainder.bits], 0, 2 * remainder.high + 1)
            fits = network.all_of([remainder.is_less(size) ^ 1, size.nonzero])
            digits.append(fits)
            subtracted = [(network.all_of([fits, literal]), weight) for literal, weight in size.terms(-1)]
            remainder = self._sum([*remainder.terms(), *subtracted], 0, min(remainder.high, largest))
        quotient = Word(network, digits[::-1], 0, dividend.high)
        if self.low >= 0 and divisor.low >= 0:
            return quotient, remainder
        signs_differ = network.parity([self.sign, divisor.sign])
        rounds = flag(network, network.all_of([signs_differ, remainder.nonzero, size.nonzero]))
        quotient = quotient * (1 - 2 * flag(network, signs_differ)) - rounds
        return quotient, remainder * (1 - 2 * flag(network, self.sign)) + rounds * divisor

    def __divmod__(self, other: Any) -> tuple[Word, Word]:
        """Long division, rounding down as Python does."""
        other = as_word(self.network, other)
        if not other.is_constant:
            return self._divided_by_variable(other)
        divisor = other.low
        if divisor == 0:
            raise InputError("Division by zero.")
        if divisor < 0:
            quotient, remainder = divmod(-self, -divisor)
            return quotient, -remainder
        if divisor.bit_count() == 1:
            return self >> (divisor.bit_length() - 1), +(+self & (divisor - 1))
        offset = min(0, self.low // divisor)
        dividend = self - offset * divisor
        remainder = as_word(self.network, 0)
        digits = []
        for bit in reversed(dividend.bits):
            remainder = Word(self.network, [bit, *remainder.bits], 0, 2 * remainder.high + 1)
            digits.append(remainder.is_less(other) ^ 1)
            terms = [*remainder.terms(), (digits[-1], -divisor)]
            remainder = self._sum(terms, 0, min(remainder.high, divisor - 1))
        return Word(self.network, digits[::-1], 0, dividend.high // divisor) + offset, remainder

    @_binary
    def __floordiv__(self, other: Word) -> Word:
        return divmod(self, other)[0]

    @_binary
    def __mod__(self, other: Word) -> Word:
        remainder = divmod(self, other)[1]
        return remainder.of_kind(Kind.BIT) if other.kind is Kind.CONSTANT and other.low == 2 else remainder

    def select(self, options: Sequence[Any]) -> Word:
        """Return the option for this word's value. They are listed from its lowest value up."""
        words = [as_word(self.network, option) for option in options]
        low, high = min(word.low for word in words), max(word.high for word in words)
        rows = [word.extended(width_of(low, high)) for word in words]
        return Word(self.network, selected_bits(self.network, (self - self.low).bits, rows), low, high)

    def _for_each_value(self, role: str, outcome: Callable[[int], Any]) -> Word:
        """Work the outcome out for each value of an exponent or a shift count, and select among those."""
        if self.low < 0:
            raise InputError(f"{role} must not be negative.")
        if self.high - self.low >= MAX_CASES:
            raise InputError(f"{role} may take at most {MAX_CASES:,} values. Give its variable a smaller range.")
        if self.is_constant:
            return as_word(self.network, outcome(self.low))
        return self.select([outcome(value) for value in range(self.high, self.low - 1, -1)][::-1])  # the widest first

    def __pow__(self, other: Any, modulus: Any = None) -> Word:
        return +as_word(self.network, other)._for_each_value("An exponent", partial(self._power, modulus))

    def _power(self, modulus: Any, exponent: int) -> Any:
        if modulus is None:
            check_width((max(-self.low, self.high, 1).bit_length() - 1) * exponent)
        if self.is_constant and isinstance(modulus, int | None):
            return pow(self.low, exponent, modulus)
        power = as_word(self.network, 1)
        for digit in bin(exponent)[2:]:
            power = power * power * self if digit == "1" else power * power
            power = power if modulus is None else power % modulus
        return power

    @_binary
    def __lshift__(self, other: Word) -> Word:
        def shifted(count: int) -> Word:
            return Word(self.network, [FALSE] * check_width(count) + self.bits, self.low << count, self.high << count)

        return other._for_each_value("A shift count", shifted)

    @_binary
    def __rshift__(self, other: Word) -> Word:
        def shifted(count: int) -> Word:
            count = min(count, len(self.bits))
            return Word(self.network, [*self.bits[count:], self.sign], self.low >> count, self.high >> count)

        return other._for_each_value("A shift count", shifted)

    def _bit_by_bit(self, other: Word, gate: Callable[[Iterable[int]], int], high: int | None = None) -> Word:
        """Apply a gate to each pair of bits. Given ``high``, the result is known to lie from 0 to there."""
        width = width_of(min(self.low, other.low), max(self.high, other.high))
        bits = [gate(pair) for pair in zip(self.extended(width), other.extended(width))]
        if high is None and min(self.low, other.low) < 0:
            return Word(self.network, bits, -(1 << width - 1), (1 << width - 1) - 1)
        return Word(self.network, bits, 0, (1 << width) - 1 if high is None else high)

    def _bitwise(self, other: Word, gate: Callable[[Iterable[int]], int], high: int | None = None) -> Word:
        result = self._bit_by_bit(other, gate, high)
        kinds = {self.kind, other.kind}
        if Kind.NEGATED_BIT in kinds and kinds <= {Kind.NEGATED_BIT, *ONE_BIT}:
            self.network.mistakes.add(Mistake.MINUS_FOR_NOT)
        if kinds == {Kind.FLAG}:
            return flag(self.network, result.lowest_bit)
        is_masked_to_a_bit = gate == self.network.all_of and not kinds.isdisjoint(PLAIN_BITS)
        if kinds.issubset(PLAIN_BITS) or is_masked_to_a_bit:
            return result.of_kind(Kind.BIT)
        return result.of_kind(Kind.INVERTED_BIT) if kinds.issubset(ONE_BIT) else result

    @_binary
    def __and__(self, other: Word) -> Word:
        bounds = [word.high for word in (self, other) if word.low >= 0]
        return self._bitwise(other, self.network.all_of, min(bounds, default=None))

    @_binary
    def __or__(self, other: Word) -> Word:
        return self._bitwise(other, self.network.any_of)

    @_binary
    def __xor__(self, other: Word) -> Word:
        return self._bitwise(other, self.network.parity)

    def __invert__(self) -> Word:
        if self.is_flag:
            return flag(self.network, self.nonzero ^ 1)
        kind = Kind.WIDE
        if self.kind in ONE_BIT:
            kind = Kind.INVERTED_BIT
            self.network.mistakes.add(Mistake.INVERTED_BIT)
        return Word(self.network, [bit ^ 1 for bit in (*self.bits, self.sign)], ~self.high, ~self.low, kind)

    def __neg__(self) -> Word:
        negated = self._sum(self.terms(-1), -self.high, -self.low)
        return negated.of_kind(Kind.NEGATED_BIT) if self.kind in PLAIN_BITS and not self.is_constant else negated

    def __pos__(self) -> Word:
        return Word(self.network, self.bits, self.low, self.high)

    def __abs__(self) -> Word:
        flipped = [(self.network.parity([bit, self.sign]), 1 << i) for i, bit in enumerate(self.bits)]
        return self._sum([*flipped, (self.sign, 1)], max(0, self.low, -self.high), max(self.high, -self.low))

    def __getitem__(self, place: Any) -> Word:
        """Return one bit, counting from the lowest."""
        if isinstance(place, slice):
            raise InputError("A value's bits cannot be sliced. Write (x >> 1) & 3 for bits 1 and 2.")
        place = as_word(self.network, place)._constant("The index of a bit")
        if place < 0 or (place >= len(self.bits) and self.low >= 0):
            raise InputError(
                f"There is no bit [{place}] in a value of {plural(len(self.bits), 'bit')}; they count from 0. "
                f"For a wider variable, declare it as in {variable('x', abs(place) + 1)}."
            )
        return flag(self.network, self.extended(place + 1)[place])

    __iter__ = None  # or indexing would make it a sequence

    def bit_count(self) -> Word:
        bits = abs(self).bits if self.low < 0 else self.bits
        return sum_of(self.network, [(1, Word(self.network, [bit], 0, 1)) for bit in bits])

    def _among_bits(self, other: Word) -> tuple[Word, Word]:
        """Return both sides of a comparison, read as bits if both are."""
        if Kind.INVERTED_BIT in (self.kind, other.kind) and self.kind in ONE_BIT and other.kind in ONE_BIT:
            return flag(self.network, self.lowest_bit), flag(self.network, other.lowest_bit)
        return +self, +other

    def is_equal(self, other: Word) -> int:
        a, b = self._among_bits(other)
        if self.network.hides_data and a.is_constant != b.is_constant:
            return b._equals_data(a.low) if a.is_constant else a._equals_data(b.low)
        is_apart = a.high < b.low or b.high < a.low
        literal = FALSE if is_apart else a._bit_by_bit(b, self.network.parity).nonzero ^ 1
        for total, other in ((a, b), (b, a)):
            if other.is_constant and total.low >= 0:
                self.network.counting.note_test(total.bits, other.low, literal)
        return literal

    def _equals_data(self, value: int) -> int:
        """Any value that the word's bits can spell gets the same logic, in its range or not."""
        least = -(1 << len(self.bits) - 1) if self.low < 0 else 0
        fits = least <= value < least + (1 << len(self.bits))
        return self.network.equals_data(self.bits, value) if fits else FALSE

    def is_less(self, other: Word) -> int:
        a, b = self._among_bits(other)
        return TRUE if a.high < b.low else (a - b).sign

    def _outcome(self, other: Word, literal: int) -> Word:
        if literal in (FALSE, TRUE) and not (self.is_constant and other.is_constant):
            self.network.mistakes.add(Mistake.CONSTANT_COMPARISON)
        return flag(self.network, literal)

    @_binary
    def __eq__(self, other: Word) -> Word:  # type: ignore[override]
        return self._outcome(other, self.is_equal(other))

    @_binary
    def __lt__(self, other: Word) -> Word:
        return self._outcome(other, self.is_less(other))

    __ne__ = _binary(lambda self, other: ~(self == other))  # type: ignore[assignment]
    __gt__ = _binary(lambda self, other: other < self)
    __le__ = _binary(lambda self, other: ~(other < self))
    __ge__ = _binary(lambda self, other: ~(self < other))
    __radd__ = __add__
    __rmul__ = __mul__
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__
    __rsub__ = _binary(lambda self, other: other - self)
    __rfloordiv__ = _binary(lambda self, other: other // self)
    __rmod__ = _binary(lambda self, other: other % self)
    __rpow__ = _binary(lambda self, other: other**self)
    __rlshift__ = _binary(lambda self, other: other << self)
    __rrshift__ = _binary(lambda self, other: other >> self)

    def __truediv__(self, other: Any) -> NoReturn:
        raise InputError("Circuits hold integers: write // instead of /.")

    __rtruediv__ = __truediv__

    def __bool__(self) -> NoReturn:
        raise InputError(
            "A circuit cannot branch on a value it searches for. Write where(c, a, b) for 'if', min and max; "
            "&, | and ~ for 'and', 'or' and 'not'; (a < b) & (b < c) for a < b < c; one_of(x, values) for "
            "'in'. The helpers are in grover_qiskit.logic."
        )

    def __index__(self) -> NoReturn:
        raise InputError(
            "A value that is searched for is not a Python int. Write lookup(table, i) for table[i] and "
            "one_of(x, values) for 'in' (both in grover_qiskit.logic), and give loops a constant length."
        )

    __hash__ = __index__

    def __format__(self, specification: str = "") -> NoReturn:
        raise InputError("A value that is searched for has no text. Take its digits with // and %, or >> and &.")

    __str__ = __format__

    def __repr__(self) -> str:
        return f"Word({self.low}..{self.high})"


def sum_of(network: Network, parts: Sequence[tuple[int, Word]]) -> Word:
    """Return the sum of ``weight * word``."""
    low = sum(min(weight * word.low, weight * word.high) for weight, word in parts)
    high = sum(max(weight * word.low, weight * word.high) for weight, word in parts)
    terms = [term for weight, word in parts for term in word.terms(weight)]
    total = Word(network, weighted_sum(network, terms, width_of(low, high)), low, high)
    if all(weight == 1 and word.low >= 0 for weight, word in parts):
        network.counting.note_sum([word.bits for _, word in parts], total.bits)
    return total


def flag(network: Network, literal: int) -> Word:
    if literal in (FALSE, TRUE):
        return Word(network, [literal], literal, literal, Kind.FLAG)
    return Word(network, [literal], 0, 1, Kind.FLAG)


_KINDS = {Integer: Kind.WIDE, Constant: Kind.CONSTANT, Bit: Kind.BIT, Flag: Kind.FLAG, InvertedBit: Kind.INVERTED_BIT}
PLAIN_TYPES = {kind: plain for plain, kind in _KINDS.items()}


def kind_of(value: Any) -> Kind:
    if isinstance(value, Word):
        return value.kind
    return _KINDS[type(constant(value if isinstance(value, int) else operator.index(value)))]


def as_word(network: Network, value: Any) -> Word:
    """Return a word as it is, and a plain integer as a constant word."""
    if isinstance(value, Word):
        return value
    number = int(operator.index(value))
    return Word(network, [], number, number, kind_of(value))
