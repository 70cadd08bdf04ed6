"""Ways to write a search's wide gates in the few that a lattice offers."""
