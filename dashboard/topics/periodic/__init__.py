"""The Periodic service page."""
