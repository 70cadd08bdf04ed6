"""Monte Carlo trajectories."""
