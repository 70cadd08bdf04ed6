"""From a logic network to reversible gates."""
