"""Powers by table and polynomial, to 12 digits.

A Weibull life is mostly one power. The C library's takes twice as long, since it must be called,
and must allow for arguments that cannot occur here.
"""

import numpy as np

from engine.simulation.kernels.jit import inlined

_BITS = 8
_STEPS = 1 << _BITS
_MANTISSA = 52
_ONE = 1023 << _MANTISSA
_LN2 = float(np.log(2))
_MIDDLES = 1 + (np.arange(_STEPS) + 0.5) / _STEPS
_RECIPROCALS, _LOGS = 1 / _MIDDLES, np.log(_MIDDLES)
_TWO_POWERS = (2 ** (np.arange(_STEPS) / _STEPS)).view(np.int64)
# Adding this rounds a number to a whole one, which then stands in the sum's last bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA


@inlined
def log(x: float) -> float:
    """For x from 1e-300 to 1e300. The error is absolute: use `math.log1p` near 1."""
    bits = np.float64(x).view(np.int64)
    step = (bits >> (_MANTISSA - _BITS)) & (_STEPS - 1)
    mantissa = np.int64((bits & ((1 << _MANTISSA) - 1)) | _ONE).view(np.float64)
    r = mantissa * _RECIPROCALS[step] - 1
    square = r * r
    whole = ((bits >> _MANTISSA) - 1023) * _LN2 + _LOGS[step]
    return (whole + r) + square * ((r * (1 / 3) - 0.5) - 0.25 * square)


@inlined
def exp(x: float) -> float:
    """For x from -700 to 700."""
    shifted = x * (_STEPS / _LN2) + _ROUNDER
    steps = np.float64(shifted).view(np.int64)
    r = x - (shifted - _ROUNDER) * (_LN2 / _STEPS)
    bits = _TWO_POWERS[steps & (_STEPS - 1)] + ((steps >> _BITS) << _MANTISSA)
    return np.int64(bits).view(np.float64) * ((1 + r) + r * r * (0.5 + r * (1 / 6)))
