"""Where work runs: on the server's threads or in child processes, within one budget."""
