"""The search for the optimal programme."""
