"""Rewriting a predicate, by identities alone, into one with fewer ANDs."""
