"""Circuits routed by Qiskit's transpiler: what trees and the lattice do not cover, and the peers for comparison."""
