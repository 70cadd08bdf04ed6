"""A list of marked strings or integers."""

from __future__ import annotations

import operator
import re
from collections.abc import Collection, Sequence
from functools import partial

from ..errors import InputError
from ..logic.formula import Formula
from ..logic.network import Network
from ..support.messages import shorten
from ..support.options import option
from ..support.validation import check_range
from .statement import Statement
from .variables import MAX_SEARCH_BITS, Variable, check_search_bits


def read(*, marked: Sequence[str | int], qubits: int | None) -> Statement:
    items = [item.strip() if isinstance(item, str) else _whole(item) for item in marked]
    if not items:
        raise InputError("No marked string was given, so there are no solutions to search for.")
    width = _common_length(items) if qubits is None else check_range(option("qubits"), qubits, 1, MAX_SEARCH_BITS)
    values = frozenset(_value(item, width) for item in items)
    strings = [format(value, f"0{width}b") for value in sorted(values)]
    network = Network(width)
    return Statement(
        description=f"marked {shorten(', '.join(strings), 80)}",
        variables=(Variable("x", 0, 2**width - 1),),
        logic=Formula(network, is_among(values, network)),
        check=values.__contains__,
        build=partial(is_among, values),
        source={"kind": "marked", "marked": strings, "qubits": width},
        marked=tuple(sorted(values)),
    )


def is_among(values: Collection[int], network: Network) -> int:
    # Distinct strings exclude each other, so their OR is an XOR: one multi-controlled gate each.
    return network.parity(network.equals_data(network.inputs, value) for value in sorted(values))


def _whole(item: int) -> int:
    try:
        return operator.index(item)
    except TypeError:
        raise InputError(f"A marked item is a bit string or an integer, not {shorten(repr(item))}.") from None


def _is_binary(item: str | int) -> bool:
    return isinstance(item, str) and re.fullmatch("[01]+", item) is not None


def _common_length(items: Sequence[str | int]) -> int:
    for item in items:
        if not _is_binary(item):
            raise InputError(
                f"{shorten(repr(item))} is not a bit string. Quote a string; for an integer, give {option('qubits')}."
            )
    lengths = sorted({len(str(item)) for item in items})
    if len(lengths) > 1:
        raise InputError(f"Marked strings must have one length; these have {lengths[0]} and {lengths[-1]}.")
    return check_search_bits(lengths[0])


def _value(item: str | int, width: int) -> int:
    value = item
    if isinstance(value, str):
        if _is_binary(value) and len(value) == width:
            return int(value, 2)
        if re.fullmatch(r"0\d+", value):
            raise InputError(f"{shorten(value)!r} has leading zeros, but is not a string of {width} bits.")
        try:
            value = int(value, 0)
        except ValueError:
            raise InputError(f"{shorten(str(item))!r} is neither a bit string nor an integer.") from None
    if not 0 <= value < 2**width and _is_binary(item):
        raise InputError(
            f"{shorten(str(item))!r} has length {len(str(item))}, but there are {width} qubits; "
            "as a decimal integer it does not fit either."
        )
    return check_range(f"A marked integer on {width} qubits", value, 0, 2**width - 1)
