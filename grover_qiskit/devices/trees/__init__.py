"""Tree reflections."""
