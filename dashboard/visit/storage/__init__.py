"""The database file, its format, and the library of studies in it."""
