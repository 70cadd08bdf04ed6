"""The engines behind the local backends: noisy trajectories, marking by bit slices, and live basis states."""
