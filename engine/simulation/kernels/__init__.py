"""The compiled part of the simulator. Only these modules, the records apart, import numba."""
