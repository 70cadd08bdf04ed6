"""Simon's secret from noisy samples: a string s with y . s even for clearly more than half of the samples y.

This is *learning parity with noise*. Elimination needs n samples that are all right, and on a device there may be no
such set. Instead, the Walsh-Hadamard transform of the samples counts the agreeing ones for every s at once. That works
for about 20 bits. So samples that are equal in the other bits are first added up in pairs, and if need be in pairs of
pairs, as in the algorithm of Blum, Kalai and Wasserman. A sum is noisier, but there are many more of them. Once some
bits of s are known, the rest are found in the same way.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...logic.span import Span
from ...support.progress import progress

ATTEMPTS = 6
FEWEST_TRANSFORMED_BITS = 16
MOST_TRANSFORMED_BITS = 22
ENOUGH_SUMS = 2**12  # with fewer pairs than this, pairs of pairs do better
MAX_SUMS = 2**21
MIXING_ROUNDS = 12


def exact_solutions(samples: Sequence[int], bits: int) -> list[int]:
    """Return a basis of the strings s with y . s even for every sample y."""
    distinct = Span()
    rows = [sample for sample in samples if distinct.add(sample)]
    columns = Span()
    solutions = []
    for bit in range(bits):
        column = sum((row >> bit & 1) << number for number, row in enumerate(rows))
        earlier = columns.label_of(column)
        if earlier is None:
            columns.add(column, 1 << bit)
        else:
            solutions.append(earlier | 1 << bit)
    return solutions


def likely_secret(
    samples: Sequence[int], bits: int, is_secret: Callable[[int], bool], rng: np.random.Generator
) -> int | None:
    """Return a string other than 0 that passes the check; None if none of a few likely ones does."""
    refuted = [0]  # a qubit that is stuck, say, gives a parity that is always even
    with progress("Decoding the samples", ATTEMPTS) as advance:
        for _ in range(ATTEMPTS):
            # In a random basis, any few bits of s are most unlikely to be all 0.
            mixing = list(_random_additions(bits, rng))
            mixed = rng.permutation(np.array(samples, np.uint64))  # if sorted, neighbours would share more bits
            for source, target in mixing:
                mixed ^= (mixed >> source & 1) << target
            found = _likeliest(mixed, bits, [_in_dual_basis(string, mixing) for string in refuted])
            candidate = _in_dual_basis(found, mixing[::-1])
            if candidate and is_secret(candidate):
                return candidate
            refuted.append(candidate)
            advance()
    return None


def _random_additions(bits: int, rng: np.random.Generator) -> Iterator[tuple[int, int]]:
    for _ in range(MIXING_ROUNDS):
        order = rng.permutation(bits).tolist()
        yield from zip(order[::2], order[1::2])


def _in_dual_basis(string: int, additions: Sequence[tuple[int, int]]) -> int:
    """Where the samples' bit a is added to their bit b, y . s stays the same if s's bit b is added to its bit a."""
    for source, target in additions:
        string ^= (string >> target & 1) << source
    return string


def _likeliest(samples: np.ndarray, bits: int, excluded: Sequence[int]) -> int:
    """Find the low bits first. What those add to each sample's parity is then known, and is kept in ``parities``."""
    found = known = 0
    parities = np.zeros(len(samples), np.uint8)
    while known < bits:
        unknown = bits - known
        width = min(unknown, max(FEWEST_TRANSFORMED_BITS, min(MOST_TRANSFORMED_BITS, unknown // 2)))
        rest = samples >> known
        sums, signs = _without_high_bits(rest, parities, width, unknown - width)
        agreement = _walsh_hadamard(np.bincount(sums.astype(np.int64), 1.0 - 2.0 * signs, 2**width))
        if not known:
            agreement[[string % 2**width for string in excluded]] = -np.inf
        part = int(agreement.argmax())
        parities = parities ^ np.bitwise_count(rest & part) % 2
        found |= part << known
        known += width
    return found


def _without_high_bits(rows: np.ndarray, parities: np.ndarray, low: int, high: int) -> tuple[np.ndarray, np.ndarray]:
    """Return sums of one, two or four rows in which the ``high`` bits above the ``low`` ones are all 0."""
    pairs = len(rows) ** 2 // 2
    if high and pairs >> high < ENOUGH_SUMS:
        first = min(high, (pairs // MAX_SUMS).bit_length())
        rows, parities = _sums_of_pairs(rows, parities, low + high - first)
    return _sums_of_pairs(rows, parities, low) if high else (rows, parities)


def _sums_of_pairs(rows: np.ndarray, parities: np.ndarray, low: int) -> tuple[np.ndarray, np.ndarray]:
    """Add up the pairs of rows that differ in their ``low`` bits alone."""
    order = np.argsort(rows >> low, kind="stable")
    rows, parities = rows[order], parities[order]
    sums, signs = [rows[:0]], [parities[:0]]
    for gap in range(1, len(rows)):
        added = rows[gap:] ^ rows[:-gap]
        is_pair = added >> low == 0
        if not is_pair.any() or sum(map(len, sums)) >= MAX_SUMS:
            break
        sums.append(added[is_pair])
        signs.append((parities[gap:] ^ parities[:-gap])[is_pair])
    return np.concatenate(sums), np.concatenate(signs)


def _walsh_hadamard(values: np.ndarray) -> np.ndarray:
    """Return, for each s, the sum over y of values[y] (-1)^(y . s)."""
    values = values.astype(np.float32)
    for _ in range(len(values).bit_length() - 1):
        even, odd = values[0::2], values[1::2]
        values = np.concatenate([even + odd, even - odd])
    return values
