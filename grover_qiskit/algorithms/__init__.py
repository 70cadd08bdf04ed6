"""One algorithm a file. Start with ``grover.py``; ``runner.py`` is how they all reach a backend."""
