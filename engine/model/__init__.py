"""The object: its table, its validation, its lifetimes and its replacement map."""
