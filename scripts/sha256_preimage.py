#!/usr/bin/env python3
"""What would it take to find a 256-bit message with a given SHA-256 digest (FIPS 180-4)?

The hash is ordinary Python. Called with a symbolic message, the same code builds the oracle.
"""

import random

from grover_qiskit import Problem, estimate, verify

MESSAGE = int.from_bytes(b"Thirty-two bytes, hard to guess.")
MASK = 0xFFFFFFFF
PRIMES = [number for number in range(2, 312) if all(number % divisor for divisor in range(2, number))]
# The standard's constants are the first 32 bits after the point of the primes' square roots and cube roots.
INITIAL = [int(prime ** (1 / 2) * 2**32) & MASK for prime in PRIMES[:8]]
ROUND_CONSTANTS = [int(prime ** (1 / 3) * 2**32) & MASK for prime in PRIMES]


def rotated(word, count):
    return (word >> count | word << 32 - count) & MASK


def schedule(message, length):
    """Pad a message of at most 447 bits to one block, and expand that to 64 words."""
    block = (message << 1 | 1) << 511 - length | length
    words = [block >> shift & MASK for shift in range(480, -32, -32)]
    while len(words) < 64:
        early, late = words[-15], words[-2]
        sigma0 = rotated(early, 7) ^ rotated(early, 18) ^ early >> 3
        sigma1 = rotated(late, 17) ^ rotated(late, 19) ^ late >> 10
        words.append((words[-16] + sigma0 + words[-7] + sigma1) & MASK)
    return words


def sha256(message, length):
    a, b, c, d, e, f, g, h = INITIAL
    for word, constant in zip(schedule(message, length), ROUND_CONSTANTS):
        # The standard writes these with two and three ANDs a bit. One each is enough, and each AND is a Toffoli.
        choice = g ^ (e & (f ^ g))
        majority = c ^ ((a ^ c) & (b ^ c))
        first = (h + constant + word + choice + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25))) & MASK
        second = majority + (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22))
        a, b, c, d, e, f, g, h = (first + second) & MASK, a, b, c, (d + first) & MASK, e, f, g
    digest = 0
    for initial, word in zip(INITIAL, (a, b, c, d, e, f, g, h)):
        digest = digest << 32 | (initial + word) & MASK
    return digest


DIGEST = sha256(MESSAGE, 256)


def is_preimage(message):
    return sha256(message, 256) == DIGEST


if __name__ == "__main__":
    problem = Problem.from_function(is_preimage, message=256)
    print(estimate(problem, error_rate=1e-3), end="\n\n")
    # Random messages would pass even if the circuit marked nothing, so the right one and its neighbours go in too.
    near = [MESSAGE ^ 1 << bit for bit in range(0, 256, 16)]
    print(verify(problem, inputs=[MESSAGE, *near, *(random.getrandbits(256) for _ in range(15))]), end="\n\n")
    print("Published: 2^12.6 logical qubits and 2^153.8 code cycles, by Amy et al. (2016). See docs/costs.md.")
