"""Result records, statistics, plots and reports. The plots are in ``grover_qiskit.analysis.plots``."""
