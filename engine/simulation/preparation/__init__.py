"""From an object and its settings to the flat arrays that the kernels read."""
