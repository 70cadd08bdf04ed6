#!/usr/bin/env python3
"""Find the 18-bit messages that a small add-rotate-XOR hash sends to a given 16-bit digest."""

from grover_qiskit import Problem, find_all

DIGEST = 0xBEEF


def rotated(byte, count):
    return (byte << count | byte >> 8 - count) & 0xFF


def small_hash(message):
    a, b = 0x6A, 0xC3
    for shift in (0, 6, 12, 3):
        a = (rotated(a, 5) + b + (message >> shift & 0x3F)) & 0xFF
        b = rotated(b, 2) ^ a
    return a << 8 | b


def is_preimage(message):
    return small_hash(message) == DIGEST


if __name__ == "__main__":
    result = find_all(Problem.from_function(is_preimage, message=18), seed=1)
    for message in sorted(solution.values["message"] for solution in result.solutions):
        print(f"small_hash(0x{message:05X}) = 0x{small_hash(message):04X}")
    print(f"{result.iterations} iterations on {result.circuit.qubits} qubits, simulated by {result.backend}")
