"""Routing by Qiskit."""
