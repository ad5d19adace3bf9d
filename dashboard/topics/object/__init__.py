"""The Object page."""
