"""Reading users' files as they save them, and writing ours so that nothing is lost."""
