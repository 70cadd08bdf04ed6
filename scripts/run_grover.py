#!/usr/bin/env python3
"""The same as `grover run`. Given no problem, it runs the 3-qubit example."""

import sys

from grover_qiskit.cli import main

if __name__ == "__main__":
    sys.exit(main(["run", *sys.argv[1:]], example="011"))
