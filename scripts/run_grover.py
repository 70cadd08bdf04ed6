#!/usr/bin/env python3
"""The same as `grover run`. Given no problem, it runs the 3-qubit example."""

import sys

from grover_qiskit.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "run")
    sys.exit(main(example="011"))
