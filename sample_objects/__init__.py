"""The sample objects."""
