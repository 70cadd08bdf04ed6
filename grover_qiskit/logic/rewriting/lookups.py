"""Small lookups as AND and XOR gates, so that they can be rewritten and routed like any other logic.

Each output bit is a polynomial over GF(2) in the index bits. All outputs share the products of the low index bits,
of which four bits have only 11. Each higher bit then chooses between two polynomials, in one AND for each output.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..network import FALSE, Network, Node

MAX_INDEX_BITS = 6


def has_lookups(network: Network, output: int) -> bool:
    return any(network.nodes[node].kind == "lookup" for node in network.cone([output]))


def without_small_lookups(network: Network, output: int) -> tuple[Network, int]:
    """Return the same function, with logic for each lookup of at most 64 entries."""
    new = Network(network.num_inputs)

    def made(node: Node) -> int:
        if node.kind == "bit":
            _, index, table = new.nodes[node.operands[0] >> 1]
            if len(index) <= MAX_INDEX_BITS:
                column = [entry >> node.data & 1 for entry in table]
                return table_bit(new, index, column, max(table).bit_length())
        return new.add_folded(node)

    return new, network.copied(output, new.inputs, made)


def _shared_bits(index_bits: int, outputs: int) -> int:
    """Return where to split the index for the fewest ANDs."""

    def ands(low: int) -> int:
        return int(2**low - low - 1 + outputs * (2 ** (index_bits - low) - 1))

    return min(range(index_bits, -1, -1), key=ands)


def table_bit(network: Network, index: Sequence[int], column: Sequence[int], outputs: int) -> int:
    """Return ``column[index]``, as one of so many outputs that share their products."""
    shared_bits = _shared_bits(len(index), outputs)
    coefficients = [*column, *[0] * (2 ** len(index) - len(column))]
    for place in range(len(index)):  # the Moebius transform, from values to a polynomial
        for term in range(len(coefficients)):
            if term >> place & 1:
                coefficients[term] ^= coefficients[term ^ 1 << place]

    def product(term: int) -> int:
        """Return the AND of the index bits in a mask, as one more AND on a shorter product."""
        if not term:
            return FALSE ^ 1
        top = term.bit_length() - 1
        return network.all_of([index[top], product(term ^ 1 << top)])

    def polynomial(terms: Sequence[int], bits: int) -> int:
        if bits <= shared_bits:
            return network.parity(product(term) for term, is_present in enumerate(terms) if is_present)
        half = len(terms) // 2
        without_top, with_top = polynomial(terms[:half], bits - 1), polynomial(terms[half:], bits - 1)
        return network.parity([without_top, network.all_of([index[bits - 1], with_top])])

    return polynomial(coefficients, len(index))
