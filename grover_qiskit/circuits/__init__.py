"""Builders that return plain Qiskit circuits, and the experiments that backends run.

Both come about in one way. An *experiment* says what to run ("this problem, k iterations"). Its ``program()`` lists
the gates of ``steps`` in blocks that repeat. A builder takes the program's ``drawing()``; Aer takes its ``circuit()``.
A backend also reports a ``Plan``: the circuit's size, and the success to expect.
"""

from .builders import bit_oracle, diffusion, grover_circuit, grover_operator, phase_oracle, z0

__all__ = ["bit_oracle", "diffusion", "grover_circuit", "grover_operator", "phase_oracle", "z0"]
