"""Rewriting logic for few ANDs. On a device an AND takes 3 CZ each way and a new qubit, and an XOR just one CNOT.

The least number of ANDs for a function is its *multiplicative complexity*. The majority of three bits is
``ab OR bc OR ca``, with five ANDs once the ORs are counted. It is also ``c XOR ((a XOR c) AND (b XOR c))``, with one.

- ``forms`` is the XOR-AND graph that the rewrites work on.
- ``optimising`` is the default: ``factoring``, and then ``cuts`` with the replacements from ``small_circuits``.
- ``blind`` never sees the problem's data. It uses ``resynthesis``.
- ``lookups`` turns small tables into logic for both, and ``listed`` makes logic from a list of solutions.
- ``tables`` rewrites a table's lookup and its test apart from each other.

Cut rewriting that counts only the ANDs is described in the manual of the C++ library mockturtle.
"""
