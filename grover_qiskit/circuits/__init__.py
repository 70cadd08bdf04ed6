"""Builders that return plain Qiskit circuits, and the experiments that backends run. Both are made of ``steps``."""

from .builders import bit_oracle, diffusion, grover_circuit, grover_operator, phase_oracle, z0

__all__ = ["bit_oracle", "diffusion", "grover_circuit", "grover_operator", "phase_oracle", "z0"]
