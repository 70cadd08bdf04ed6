"""IBM hardware: checks before sending, one job for each request, and a journal so that no result is lost."""
