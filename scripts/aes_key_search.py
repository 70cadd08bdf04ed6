#!/usr/bin/env python3
"""What would it take to find an AES-128 key (FIPS 197) from one known block?

The cipher is ordinary Python. Called with a symbolic key, the same code builds the oracle.
"""

import random

from grover_qiskit import Problem, estimate, verify
from grover_qiskit.logic import lookup

# The example of FIPS 197, appendix C.1.
KEY = 0x000102030405060708090A0B0C0D0E0F
PLAINTEXT = 0x00112233445566778899AABBCCDDEEFF
CIPHERTEXT = 0x69C4E0D86A7B0430D8CDB78070B4C55A


def doubled(byte):
    """Multiply by x in GF(256), modulo x^8 + x^4 + x^3 + x + 1. Shifts and XORs cost no Toffoli."""
    overflow = byte >> 7
    return (byte << 1 & 0xFF) ^ overflow ^ (overflow << 1) ^ (overflow << 3) ^ (overflow << 4)


def substitution_table():
    """Return the S-box: the inverse in GF(256), and then an affine map."""
    powers = [1]  # of x + 1, which generates the field
    while len(powers) < 255:
        powers.append(powers[-1] ^ doubled(powers[-1]))
    table = [0x63] * 256
    for exponent, byte in enumerate(powers):
        inverse = powers[-exponent]
        for count in range(5):
            table[byte] ^= (inverse << count | inverse >> 8 - count) & 0xFF
    return table


SBOX = substitution_table()


def as_bytes(block):
    return [block >> shift & 0xFF for shift in range(120, -8, -8)]


def added(first, second):
    return [a ^ b for a, b in zip(first, second)]


def next_key(key, round_constant):
    word = [lookup(SBOX, key[place]) for place in (13, 14, 15, 12)]
    word[0] ^= round_constant
    following = []
    for start in range(0, 16, 4):
        word = added(word, key[start : start + 4])
        following += word
    return following


def substitute_and_shift(state):
    """The state is four columns of four bytes, and row r moves r columns to the left."""
    return [lookup(SBOX, state[(place + 4 * (place % 4)) % 16]) for place in range(16)]


def mix_columns(state):
    mixed = []
    for start in range(0, 16, 4):
        a, b, c, d = state[start : start + 4]
        total = a ^ b ^ c ^ d
        mixed += [byte ^ total ^ doubled(byte ^ below) for byte, below in ((a, b), (b, c), (c, d), (d, a))]
    return mixed


def encrypt(block, key):
    round_key = as_bytes(key)
    round_constant = 1
    state = added(as_bytes(block), round_key)
    for number in range(1, 11):
        round_key = next_key(round_key, round_constant)
        round_constant = doubled(round_constant)
        state = substitute_and_shift(state)
        state = added(mix_columns(state) if number < 10 else state, round_key)
    ciphertext = 0
    for byte in state:
        ciphertext = ciphertext << 8 | byte
    return ciphertext


def fits(key):
    return encrypt(PLAINTEXT, key) == CIPHERTEXT


if __name__ == "__main__":
    problem = Problem.from_function(fits, key=128)
    print(estimate(problem, error_rate=1e-3), end="\n\n")
    # Random keys would pass even if the circuit marked nothing, so the right key and its neighbours go in too.
    keys = [KEY, *(KEY ^ 1 << bit for bit in range(0, 128, 8)), *(random.getrandbits(128) for _ in range(15))]
    print(verify(problem, inputs=keys), end="\n\n")
    print("Published: 2,953 logical qubits and 2^86.3 T gates, by Grassl et al. (2016). See docs/costs.md.")
