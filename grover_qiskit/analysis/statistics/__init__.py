"""Intervals and estimates, from plain numbers."""
