"""The compiled part of the simulator. Only these modules import numba."""
