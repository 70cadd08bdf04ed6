"""Table lookup by unary iteration (Babbush et al., 2018): O(rows) gates on O(log rows) work qubits."""

from __future__ import annotations

from collections.abc import Sequence

from .wires import Control, Wires


def look_up(wires: Wires, address: Sequence[Control], table: Sequence[int], outputs: dict[int, int]) -> None:
    """XOR bit j of ``table[address]`` onto ``outputs[j]``.

    The walk goes down a binary tree of rows. At each level one work qubit says "the address is in this
    subtree", and a single CX turns "in the left half" into "in the right half".
    """
    mask = sum(1 << place for place in outputs)
    entries = [entry & mask for entry in table]

    def walk(inside: list[Control], level: int, first: int) -> None:
        values = set(entries[first : first + 2**level]) | ({0} if first + 2**level > len(entries) else set())
        if len(values) == 1:
            value = values.pop()
            for place, wire in outputs.items():
                if value >> place & 1:
                    wires.flip(inside, wire)
            return
        wire, one = address[level - 1]
        left = (wire, not one)
        right = (wire, one)
        middle = first + 2 ** (level - 1)
        if not inside:
            walk([left], level - 1, first)
            walk([right], level - 1, middle)
            return
        work = wires.allocate()
        wires.flip([*inside, left], work)
        walk([(work, True)], level - 1, first)
        wires.flip(inside, work)
        walk([(work, True)], level - 1, middle)
        wires.flip([*inside, right], work)
        wires.release(work)

    walk([], len(address), 0)
