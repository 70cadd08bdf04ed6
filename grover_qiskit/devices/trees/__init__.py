"""Searches for marked strings, from reflections that follow a tree of the device's couplers and need no SWAP.

Both the oracle and the diffuser give a sign to one basis state, so both need the AND of all the search bits. It is
gathered toward one coupler, a CZ there gives the sign, and the gathering is undone. For five search bits a to e:

    a           d         the left ancilla helps c to absorb a and b    6 CZ
    |           |         the right ancilla takes d AND e               3 CZ
    0 --- c === 0         the sign, on the doubled coupler              1 CZ
    |           |         undoing the first two                         9 CZ
    b           e                                              in all, 19 = 6n - 11

``shapes`` lists the trees, ``reflections`` turns one into gates, and ``builder`` makes whole searches of them.
``schedule`` mixes in diffusers on parts of the tree, which are cheaper. Trading oracle calls for depth in that way is
from Zhang and Korepin, "Depth optimization of quantum search algorithms beyond Grover's algorithm" (arXiv:1908.04171).
"""
