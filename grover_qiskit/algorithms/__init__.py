"""The algorithms. Their public names are exported by ``grover_qiskit`` and ``grover_qiskit.hsp``."""
