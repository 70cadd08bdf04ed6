"""Subgroups of Z_m1 x ... x Z_mk as integer lattices, by exact linear algebra."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from sympy import Matrix, diag
from sympy.matrices.normalforms import hermite_normal_form

Element = tuple[int, ...]


def _basis(elements: Iterable[Element], orders: Sequence[int]) -> Matrix:
    """Return a triangular basis, as columns, of all the integer vectors that reduce into the subgroup."""
    return hermite_normal_form(Matrix.hstack(diag(*orders), *map(Matrix, elements)))


def _reduced(basis: Matrix, orders: Sequence[int]) -> list[Element]:
    columns = (tuple(int(entry) % order for entry, order in zip(column, orders)) for column in basis.T.tolist())
    return [column for column in columns if any(column)]


def span(elements: Iterable[Element], orders: Sequence[int]) -> tuple[list[Element], int]:
    """Return canonical generators of the subgroup that the elements generate, and its size."""
    basis = _basis(elements, orders)
    return _reduced(basis, orders), math.prod(orders) // math.prod(map(int, basis.diagonal()))


def annihilator(characters: Iterable[Element], orders: Sequence[int]) -> list[Element]:
    """Return generators of the x with sum(x_j y_j / m_j) whole for every given y: the dual lattice."""
    return _reduced(diag(*orders) * _basis(characters, orders).T.inv(), orders)


def is_trivial_on(character: Element, elements: Iterable[Element], orders: Sequence[int]) -> bool:
    whole = math.lcm(*orders)
    weights = [y * (whole // order) for y, order in zip(character, orders)]
    return all(sum(w * x for w, x in zip(weights, element)) % whole == 0 for element in elements)
