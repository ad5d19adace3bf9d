"""Scenarios, their comparison, sensitivity, and the study that holds them."""
