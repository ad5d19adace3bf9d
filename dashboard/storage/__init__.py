"""Saved studies and drafts, and whose they are."""
