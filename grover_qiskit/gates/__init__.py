"""Circuits as plain lists of gates: converting them to and from Qiskit, counting them, and running them."""
