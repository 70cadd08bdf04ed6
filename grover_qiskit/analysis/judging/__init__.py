"""From samples to results. An IBM job that is fetched later goes through the same functions."""
