"""Reading OpenQASM as other tools export it. Start at ``program``.

Version 2 goes to Qiskit's parser. Version 3 is a programming language, so it is run, by ``interpreter``, and the gates
that it applies are the circuit. Qiskit's importer for it has no constants or subroutines, and hands a gate's arguments
to its parameters in alphabetical order. pyqasm changes phases, which an oracle cannot bear.
"""
