#!/usr/bin/env python3
"""Recover a 16-bit key of Simplified AES (Musa, Schaefer and Wedig, 2003) from one known block.

The cipher is ordinary Python. Called with a symbolic key, the same code builds the oracle.
"""

from grover_qiskit import Problem, search
from grover_qiskit.logic import lookup

SBOX = [0x9, 0x4, 0xA, 0xB, 0xD, 0x1, 0x8, 0x5, 0x6, 0x2, 0x0, 0x3, 0xC, 0xE, 0xF, 0x7]
PLAINTEXT, CIPHERTEXT = 0x6F6B, 0x0738


def nibbles(block):
    return [block >> shift & 0xF for shift in (12, 8, 4, 0)]


def joined(parts):
    return parts[0] << 12 | parts[1] << 8 | parts[2] << 4 | parts[3]


def times_four(nibble):
    """Multiply by x^2 in GF(16), modulo x^4 + x + 1."""
    overflow = nibble >> 2
    return (nibble << 2 & 0xF) ^ overflow ^ (overflow << 1)


def next_key(key, round_constant):
    _, _, third, fourth = nibbles(key)
    high = key >> 8 ^ round_constant ^ (lookup(SBOX, fourth) << 4 | lookup(SBOX, third))
    return high << 8 | high ^ key & 0xFF


def substitute_and_shift(block):
    a, b, c, d = (lookup(SBOX, nibble) for nibble in nibbles(block))
    return [a, d, c, b]


def mix_columns(a, b, c, d):
    return [a ^ times_four(b), b ^ times_four(a), c ^ times_four(d), d ^ times_four(c)]


def encrypt(block, key):
    second_key = next_key(key, 0x80)
    block = joined(mix_columns(*substitute_and_shift(block ^ key))) ^ second_key
    return joined(substitute_and_shift(block)) ^ next_key(second_key, 0x30)


def fits(key):
    return encrypt(PLAINTEXT, key) == CIPHERTEXT


if __name__ == "__main__":
    result = search(Problem.from_function(fits, key=16), seed=1)
    print("Keys:", *sorted(f"0x{solution.values['key']:04X}" for solution in result.solutions))
    print(f"{result.iterations} iterations on {result.circuit.qubits} qubits, simulated by {result.backend}")
