"""Tables: from a file to typed columns, and from a condition on them to logic. Start at ``reader``."""
