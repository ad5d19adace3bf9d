"""What the doubt about the lives does to the figures."""
