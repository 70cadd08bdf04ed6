"""Tools with no quantum content: files, messages, progress, processes, seeds, checks, and compiling with Numba."""
