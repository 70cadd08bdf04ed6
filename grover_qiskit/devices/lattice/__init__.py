"""Synthesising a formula's search directly on the device's lattice of couplers, with no SWAP gates.

An oracle call and a diffuser are both reflections: compute some ANDs, apply one CZ, and undo the computing. Only the
computing half has to be routed. It may scatter the values and leave any garbage and phases, since undoing it puts
everything back. The sign for ``a AND b AND c`` takes 7 CZ like this:

    a --- 0 --- b         1. the ancilla takes a AND b     3 CZ
          |               2. CZ between the ancilla and c  1 CZ
          c               3. step 1 is undone              3 CZ

Read the files in this order:

- ``rows``: the computing half as a table, with one row for each AND. A *design* is such a table for the oracle, one
  for the diffuser, and the layout of the search bits.
- ``patches``: the good parts of the device, and what a gate or a wait loses there.
- ``state``, ``gathering``, ``router``: from a design to gates. This involves no chance.
- ``moves``, ``annealing``, ``halving``: the random search for the design that loses least.
- ``circuit``, ``builder``: from the best design to a whole search.

The AND is Qiskit's ``RCCXGate``, a relative-phase Toffoli, which Qiskit credits to Maslov (arXiv:1508.03273).
Conditionally clean ancillas are the idea behind its ``synth_mcx_1_clean_kg24`` (Khattar and Gidney, arXiv:2407.17966).
"""
