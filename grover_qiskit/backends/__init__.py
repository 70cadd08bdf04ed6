"""One small interface, experiments in and counts out: Aer, subspace, calibration snapshots and IBM."""
