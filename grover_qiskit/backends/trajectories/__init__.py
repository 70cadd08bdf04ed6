"""Noisy simulation one shot at a time: each shot draws its own errors, and goes through the circuit's own gates."""
