"""Expressions: from text to a tree (``syntax``), and from the tree to logic (``evaluation``). Start at ``reader``."""
