"""The command line. Each command's module has a `register` that adds it to the parser."""
