"""Synthesising a formula's search on the device's own lattice.

``rows`` says where and in which order each AND is computed, ``walk`` turns that into gates, and ``annealing`` looks
for the rows that lose least. Only the computing half is routed: undoing it brings every value back.
"""
