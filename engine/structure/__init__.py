"""Reliability without repair, by reduction over a bank of typical structures."""

from engine.structure.analysis import Reliability, reliability
from engine.structure.custom import TypicalStructure

__all__ = ["Reliability", "TypicalStructure", "reliability"]
