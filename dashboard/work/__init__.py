"""Computations: background jobs, and the results that all visitors share."""
