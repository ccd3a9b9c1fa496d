"""Multi-fidelity surrogate modelling: a low-fidelity model, its discrepancy, and the acquisition of new solves."""
