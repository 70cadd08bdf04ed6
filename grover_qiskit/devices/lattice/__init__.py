"""Synthesising a formula's search on the device's own lattice.

``genes`` says where and in which order each AND is computed, ``walk`` turns that into gates, and ``annealing`` looks
for the genes that lose least. Only the computing half is routed: undoing it brings every value back.
"""
