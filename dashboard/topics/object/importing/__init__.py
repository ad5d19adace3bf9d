"""Bringing files in: the import step, bulk filling, joining and field data."""
