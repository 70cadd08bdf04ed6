"""Fitting an experiment to a Qiskit ``Target``: synthesis, placement, schedule and predicted success."""
