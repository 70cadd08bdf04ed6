"""Many searches as one table."""
