"""Reading and writing tables."""

from engine.tables.reading import load

__all__ = ["load"]
