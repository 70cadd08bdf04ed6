"""OpenQASM 3's classical values, and the conversions between their types.

The rules are those of the specification's "Types and Casting", which defers to C99. Where it leaves a result to the
implementation, the program is refused. An ``int`` or ``uint`` with no width holds 1,024 bits, a ``float`` or an
``angle`` 64.
"""

from __future__ import annotations

import math
import struct
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from qiskit.circuit import Clbit, Qubit

from ....support.messages import warn

MAX_INTEGER_BITS = 1024
ANGLE_BITS = 64
_FLOAT_FORMATS = {16: "e", 32: "f", 64: "d", None: "d"}  # as the struct module names them


class Invalid(Exception):
    """The program breaks a rule of the language."""


class Unsupported(Exception):
    """Valid OpenQASM that is not worked out here."""


class Type(NamedTuple):
    kind: str  # bool, bit, int, uint, float or angle
    width: int | None = None
    shape: tuple[int, ...] = ()  # of an array

    def __str__(self) -> str:
        return self.kind if self.width is None else f"{self.kind}[{self.width}]"

    @property
    def is_integer(self) -> bool:
        return self.kind in ("int", "uint")

    def holds(self, integer: int) -> bool:
        size = 2 ** (self.width or MAX_INTEGER_BITS)
        return -size // 2 <= integer < size // 2 if self.kind == "int" else 0 <= integer < size


BOOL, INT, FLOAT = Type("bool"), Type("int"), Type("float")


class Number(NamedTuple):
    """An angle's value is its bits, as an integer. An integer's may lie outside its type until it is stored or used."""

    type: Type
    value: Any
    is_rounded: bool = False  # an integer division dropped a remainder on the way


@dataclass(eq=False)
class Cell:
    """One bit of a register. Slices and aliases share their cells."""

    content: int | Clbit = 0  # a Clbit once it has been measured into


class Bits(NamedTuple):
    each: list[Cell]  # lowest first
    is_register: bool = True

    @property
    def is_measured(self) -> bool:
        return any(isinstance(cell.content, Clbit) for cell in self.each)


class Qubits(NamedTuple):
    each: list[Qubit]
    is_register: bool = True


class Array(NamedTuple):
    each: list[Any]
    is_slice: bool = False  # which holds copies of the numbers


class Unknown(NamedTuple):
    """What has no value here, such as an input or a duration. It is refused only where it is used."""

    what: str


def number(value: Any) -> Number:
    """Return a value as an operand. Bits count as the unsigned integer that they spell."""
    if isinstance(value, Number):
        return value
    if isinstance(value, Unknown):
        raise Unsupported(value.what)
    if isinstance(value, Qubits | Array):
        raise Invalid("qubits or an array stand where a number is needed")
    if not isinstance(value, Bits) or value.is_measured:
        raise Unsupported("calculating with a measured bit")
    spelled = sum(cell.content << place for place, cell in enumerate(value.each))
    return Number(Type("uint", len(value.each)), spelled)


def exact(value: Number) -> Any:
    """C computes a sum of narrow integers in a wider type, and other implementations wrap it. So neither is assumed."""
    if value.type.is_integer and not value.type.holds(value.value):
        raise Unsupported(f"a result that overflows {value.type} before it is stored")
    return value.value


def integer(value: Any) -> int:
    found = number(value)
    if found.type.kind in ("float", "angle"):
        raise Invalid(f"an integer is needed, and this is of type {found.type}")
    return int(exact(found))


def real(value: Any) -> float:
    found = number(value)
    if found.type.kind == "angle":
        return float(math.tau * Fraction(found.value, 2 ** (found.type.width or ANGLE_BITS)))
    if found.is_rounded:
        warn("OpenQASM 3 divides integers without the remainder, so 1/2 is 0. For a half, write 1.0/2.")
    return float(exact(found))


def type_of(value: Any) -> Type:
    if isinstance(value, Bits):
        return Type("bit", len(value.each) if value.is_register else None)
    if isinstance(value, Array):
        inner = type_of(value.each[0])
        return inner._replace(shape=(len(value.each), *inner.shape))
    return number(value).type


def zero(kind: Type) -> Any:
    """Return what a variable holds before it is assigned. The specification leaves that open."""
    if kind.shape:
        return Array([zero(kind._replace(shape=kind.shape[1:])) for _ in range(kind.shape[0])])
    return converted(Number(INT, 0), kind)


def converted(value: Any, kind: Type) -> Any:
    """Return a copy in the given type, as a cast or an assignment makes it."""
    if kind.shape:
        if not isinstance(value, Array) or len(value.each) != kind.shape[0]:
            raise Invalid(f"an array of {kind.shape[0]} values is needed")
        return Array([converted(item, kind._replace(shape=kind.shape[1:])) for item in value.each])
    found = number(value)
    match kind.kind:
        case "bool":
            return Number(BOOL, exact(found) != 0)
        case "float":
            return Number(kind, rounded(real(found), kind.width))
        case "angle":
            return Number(kind, _as_angle(found, kind.width or ANGLE_BITS, is_bits=isinstance(value, Bits)))
        case "bit":
            pattern = _as_bits(found, kind.width or 1)
            return Bits([Cell(pattern >> place & 1) for place in range(kind.width or 1)], kind.width is not None)
    return Number(kind, _as_integer(found, kind))


def rounded(value: float, width: int | None) -> float:
    if width not in _FLOAT_FORMATS:
        raise Unsupported(f"float[{width}]")
    if not math.isfinite(value):
        raise OverflowError
    return float(struct.unpack(_FLOAT_FORMATS[width], struct.pack(_FLOAT_FORMATS[width], value))[0])


def _as_integer(found: Number, kind: Type) -> int:
    source = found.type
    if source.kind == "angle":
        raise Invalid("an angle cannot be cast to an integer")
    if kind.kind == "uint" and kind.width and source.is_integer:  # as in C, it wraps
        is_narrower = kind.width <= (source.width or MAX_INTEGER_BITS)
        return int(found.value if is_narrower else exact(found)) % 2**kind.width
    whole = math.trunc(exact(found))
    if kind.width and source == Type("uint", kind.width) and not kind.holds(whole):  # the bits are kept
        return int(whole - 2**kind.width)
    if not kind.holds(whole):
        raise Unsupported(f"a value that does not fit {kind}")
    return int(whole)


def _as_bits(found: Number, width: int) -> int:
    if found.type.kind == "float" or (found.type.kind == "angle" and found.type.width != width):
        raise Invalid(f"{found.type} cannot be cast to {width} bits")
    if found.type.width != width and not Type("uint", width).holds(exact(found)):
        raise Unsupported(f"a value that does not fit bit[{width}]")
    return int(found.value) % 2**width


def _as_angle(found: Number, width: int, *, is_bits: bool) -> int:
    if is_bits and found.type.width == width:
        return int(found.value)
    if found.type.kind != "angle":
        return int(round(Fraction(real(found)) / Fraction(math.tau) * 2**width) % 2**width)  # a tie goes to the even
    steps = Fraction(found.value * 2**width, 2 ** (found.type.width or ANGLE_BITS))
    if steps.denominator > 1:
        raise Unsupported(f"rounding an angle to angle[{width}]")
    return int(steps)
