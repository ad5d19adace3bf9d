"""Gets the kernel compiled, and runs its batches on threads, executors or Dask."""
