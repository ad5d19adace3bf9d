"""The Replacement page."""
