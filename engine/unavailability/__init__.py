"""The plant model by calculation, where parts are independent and nobody waits in a line."""

from engine.unavailability.calculation import Calculated, calculate, rough_losses
from engine.unavailability.protective_function import (
    NO_CERTIFICATE,
    Protection,
    functions_of,
    protection,
)
from engine.unavailability.scope import NotCalculable

__all__ = [
    "NO_CERTIFICATE", "Calculated", "NotCalculable", "Protection", "calculate", "functions_of",
    "protection", "rough_losses",
]  # fmt: skip
