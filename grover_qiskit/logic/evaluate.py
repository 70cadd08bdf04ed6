"""Classical evaluation of a network on many inputs at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np

from .network import Network


def input_bits(inputs: Sequence[int] | np.ndarray, width: int) -> np.ndarray:
    """Return a boolean matrix whose row i holds bit i of every input."""
    if width <= 64:
        raw = np.asarray(inputs, dtype="<u8").view(np.uint8).reshape(-1, 8)
    else:
        size = (width + 7) // 8
        joined = b"".join(int(value).to_bytes(size, "little") for value in inputs)
        raw = np.frombuffer(joined, dtype=np.uint8).reshape(-1, size)
    return np.ascontiguousarray(np.unpackbits(raw, axis=1, count=width, bitorder="little").T).view(bool)


def evaluate(network: Network, output: int, inputs: Sequence[int] | np.ndarray) -> np.ndarray:
    """Return the output's truth value on each input."""
    return evaluate_all(network, [output], inputs)[0]


def evaluate_all(network: Network, outputs: Sequence[int], inputs: Sequence[int] | np.ndarray) -> list[np.ndarray]:
    """Each node's truth values are packed eight to a byte. Only a lookup unpacks them."""
    packed = np.packbits(input_bits(inputs, network.num_inputs), axis=1)
    values = dict(enumerate([np.zeros((len(inputs) + 7) // 8, dtype=np.uint8), *packed]))

    def read(literal: int) -> np.ndarray:
        return ~values[literal >> 1] if literal & 1 else values[literal >> 1]

    def unpacked(literal: int) -> np.ndarray:
        return np.unpackbits(read(literal), count=len(inputs)).view(bool)

    for node in network.cone(outputs):
        kind, operands, data = network.nodes[node]
        if kind == "lookup":
            address = sum(unpacked(bit).astype(np.int64) << place for place, bit in enumerate(operands))
            entries = np.array([*data, 0], dtype=np.int64 if max(data).bit_length() < 64 else object)
            values[node] = entries[np.minimum(address, len(data))]
        elif kind == "bit":
            values[node] = np.packbits((read(operands[0]) >> data & 1).astype(bool))
        else:
            values[node] = reduce(np.bitwise_and if kind == "and" else np.bitwise_xor, map(read, operands))
    return list(map(unpacked, outputs))
