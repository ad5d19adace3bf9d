"""The plant model by calculation, where parts are independent and nobody waits in a line."""

from engine.unavailability.calculation import Calculated, calculate, rough_losses
from engine.unavailability.protective_function import (
    NO_CERTIFICATE,
    Protection,
    functions_of,
    protection,
)
from engine.unavailability.scope import NotCalculable, check_scope

__all__ = [
    "NO_CERTIFICATE", "Calculated", "NotCalculable", "Protection", "calculate", "check_scope",
    "functions_of", "protection", "rough_losses",
]  # fmt: skip
