"""The compiled part of the simulator. Only these modules, `records` apart, import numba."""
