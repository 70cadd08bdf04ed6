"""Circuits that users bring: reading their files, and finding out what each qubit is for. Start at ``oracle``."""
