"""Reading and writing tables."""

from engine.tables.object_file import save
from engine.tables.reading import load

__all__ = ["load", "save"]
