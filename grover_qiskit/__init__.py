"""Grover search on Aer and IBM quantum computers, from a stated problem to checked answers.

``__init__.pyi`` lists the public names. Each loads on first use, so ``grover --help`` does not wait for Qiskit.
"""

import lazy_loader

from ._version import __version__ as __version__

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not name.startswith("_")]
