"""Noise by Monte Carlo trajectories: each shot draws its own errors, and goes through the circuit as a pure state.

A density matrix on n qubits has 4^n entries, and one trajectory has at most 2^n. Averaged over shots the two agree.
Take X, then a wait with a 10% chance of a bit flip. Nine trajectories in ten end in 1 and one ends in 0, which is
the diagonal of the density matrix. A frequency error that lasts for a whole shot is easy here too, and Aer has none.

- ``tape`` lays the noisy circuit out for compiled code.
- ``dense`` keeps all 2^n amplitudes, and is the quickest on few qubits.
- ``sparse`` and ``sparse_state`` keep only those that are not 0. An oracle's ancillas then cost next to nothing.
- ``sampling`` runs many shots of either engine, on all cores.

A sparse state as a hash table of basis states is how QX-simulator works too. Its manual credits the approach to Jaques
and Haener (doi:10.1145/3491248).
"""
