"""Monte Carlo simulation of failures, repairs and maintenance."""
