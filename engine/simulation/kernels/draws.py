"""Random numbers and lives.

Every copy of every part has a stream of its own in each run, so that a change to one row leaves
the lives of the others alone. numpy's generators take microseconds to seed, which rules them out.
A stream here is one integer, the state of SplitMix64; each function returns it advanced.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from engine.arrays import Floats
from engine.model import Law
from engine.simulation.kernels import powers
from engine.simulation.kernels.jit import compiled, inlined
from engine.simulation.kernels.records import KEY_STEP, Record

Stream = Any
Draw = tuple[float, Stream]

_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_LAYERS = 256
_EXPONENTIAL_TAIL, _NORMAL_TAIL = 7.69711747013105, 3.654152885361009
# A gamma life of wide scatter can underflow to 0, and wear is age over life.
_SHORTEST = 1e-200


def _ziggurat(
    tail: float, beyond: float, density: Callable[[float], float], inverse: Callable[[float], float]
) -> tuple[Floats, Floats]:
    """Right edges and heights of layers of equal area (Marsaglia and Tsang's method)."""
    area = tail * density(tail) + beyond
    edges = [area / density(tail), tail]
    while len(edges) < _LAYERS:
        edges.append(inverse(density(edges[-1]) + area / edges[-1]))
    edges.append(0.0)
    return np.array(edges), np.array([density(edge) for edge in edges])


_EXPONENTIAL_EDGES, _EXPONENTIAL_HEIGHTS = _ziggurat(
    _EXPONENTIAL_TAIL, math.exp(-_EXPONENTIAL_TAIL), lambda x: math.exp(-x), lambda y: -math.log(y)
)
_NORMAL_EDGES, _NORMAL_HEIGHTS = _ziggurat(
    _NORMAL_TAIL,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_TAIL / math.sqrt(2)),
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
)


@inlined
def _scrambled(bits: Stream) -> Stream:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@inlined
def stream_of(salt: Stream, key: Stream) -> Stream:
    return _scrambled(salt ^ key)


@inlined
def numbered(key: Stream, number: int) -> Stream:
    """The key of a copy, a run or a cycle. `nodes.expand` computes the same."""
    return key + np.uint64(number) * KEY_STEP


@inlined
def _fraction(bits: Stream) -> float:
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@inlined
def uniform(stream: Stream) -> Draw:
    """Strictly between 0 and 1."""
    stream += KEY_STEP
    return _fraction(_scrambled(stream)), stream


@inlined
def exponential(stream: Stream) -> Draw:
    passed = 0.0
    while True:
        stream += KEY_STEP
        bits = _scrambled(stream)
        layer = np.int64(bits & np.uint64(_LAYERS - 1))
        x = _fraction(bits) * _EXPONENTIAL_EDGES[layer]
        if x < _EXPONENTIAL_EDGES[layer + 1]:
            return passed + x, stream
        if layer == 0:
            passed += _EXPONENTIAL_TAIL
            continue
        share, stream = uniform(stream)
        low, high = _EXPONENTIAL_HEIGHTS[layer], _EXPONENTIAL_HEIGHTS[layer + 1]
        if low + share * (high - low) < math.exp(-x):
            return passed + x, stream


@compiled
def _normal_beyond(bound: float, stream: Stream) -> Draw:
    """A normal number given that it exceeds `bound`, which is positive (Robert's method)."""
    rate = (bound + math.sqrt(bound * bound + 4)) / 2
    while True:
        step, stream = uniform(stream)
        share, stream = uniform(stream)
        x = bound - math.log(step) / rate
        if -2 * math.log(share) > (x - rate) * (x - rate):
            return x, stream


@inlined
def _normal(stream: Stream) -> Draw:
    while True:
        stream += KEY_STEP
        bits = _scrambled(stream)
        layer = np.int64(bits & np.uint64(_LAYERS - 1))
        sign = 1.0 - np.int64(bits & np.uint64(_LAYERS)) * (2 / _LAYERS)
        x = _fraction(bits) * _NORMAL_EDGES[layer]
        if x < _NORMAL_EDGES[layer + 1]:
            return sign * x, stream
        if layer == 0:
            x, stream = _normal_beyond(_NORMAL_TAIL, stream)
            return sign * x, stream
        share, stream = uniform(stream)
        low, high = _NORMAL_HEIGHTS[layer], _NORMAL_HEIGHTS[layer + 1]
        if low + share * (high - low) < math.exp(-x * x / 2):
            return sign * x, stream


@compiled
def _gamma(shape: float, stream: Stream) -> Draw:
    """Marsaglia and Tsang's method; a shape below 1 is raised by 1 and scaled back."""
    factor = 1.0
    if shape < 1:
        share, stream = uniform(stream)
        factor = math.exp(math.log(share) / shape)
        shape += 1
    centre = shape - 1 / 3
    width = 1 / math.sqrt(9 * centre)
    while True:
        z, stream = _normal(stream)
        share, stream = uniform(stream)
        root = 1 + width * z
        cube, square = root * root * root, z * z
        if root > 0 and (
            share < 1 - 0.0331 * square * square
            or math.log(share) < square / 2 + centre * (1 - cube + math.log(cube))
        ):
            return max(factor * centre * cube, _SHORTEST), stream


@inlined
def _longer_root(z: float, cv: float) -> float:
    """The two DN lives that give the normal score z are this many means, and its reciprocal."""
    half = 0.5 * (z * cv) * (z * cv)
    return 1 + half + math.sqrt(half * (half + 2))


@inlined
def life(row: Record, stream: Stream) -> Draw:
    law = row.law
    if law == Law.WEIBULL.value or law == Law.EXPONENTIAL.value:
        x, stream = exponential(stream)
        if law == Law.WEIBULL.value:
            x = powers.exp(powers.log(x) * row.form)
    elif law == Law.DN.value or law == Law.LOGNORMAL.value:
        z, stream = _normal(stream)
        if law == Law.DN.value:
            longer = _longer_root(z, row.form)
            share, stream = uniform(stream)
            shorter = 1 / longer
            # As arithmetic: a branch here would be mispredicted every other time.
            x = shorter + (longer - shorter) * (share * (1 + longer) < 1)
        else:
            x = powers.exp(z * row.form)
    elif law == Law.GAMMA.value:
        x, stream = _gamma(row.form, stream)
    else:
        x = 1.0
    return row.scale * x, stream


@compiled
def early_life(row: Record, hazard: float, horizon: float, stream: Stream) -> Draw:
    """A life given that it ends within the horizon, which must lie in the law's lower tail."""
    bound = horizon / row.scale
    while True:
        share, stream = uniform(stream)
        if row.law == Law.DN.value:
            # The score of a DN life x has the normal density times 2 / (1 + x).
            z, stream = _normal_beyond((1 - bound) / (math.sqrt(bound) * row.form), stream)
            x = 1 / _longer_root(z, row.form)
            accepted = share * (1 + x) < 1
        elif row.law == Law.LOGNORMAL.value:
            z, stream = _normal_beyond(-math.log(bound) / row.form, stream)
            x, accepted = math.exp(-z * row.form), True
        elif row.law == Law.GAMMA.value:
            # The density of log x is log-concave, so its tangent at the bound lies above it.
            step, stream = uniform(stream)
            drop = math.log(step) / (row.form - bound)
            x = bound * math.exp(drop)
            accepted = math.log(share) < bound - x + bound * drop
        else:
            spent = -math.log1p(share * math.expm1(-hazard))
            x, accepted = math.exp(math.log(spent) * row.form), True
        if accepted:
            return row.scale * x, stream


@inlined
def scattered(mean: float, cv: float, stream: Stream) -> Draw:
    """The length of a repair, by a gamma law."""
    if cv == 0:
        return mean, stream
    if cv == 1:
        x, stream = exponential(stream)
        return mean * x, stream
    x, stream = _gamma(1 / (cv * cv), stream)
    return mean * x * cv * cv, stream


@compiled
def life_beyond(row: Record, age: float, stream: Stream) -> Draw:
    """A life given that it has lasted to `age`. A fixed one that is overdue ends at once."""
    bound = age / row.scale
    if row.law == Law.WEIBULL.value or row.law == Law.EXPONENTIAL.value:
        x, stream = exponential(stream)
        spent = bound ** (1 / row.form)
        if spent < 1:
            return row.scale * (spent + x) ** row.form, stream
        return age * math.exp(math.log1p(x / spent) * row.form), stream
    if row.law == Law.FIXED.value or row.law == Law.NONE.value:
        return max(row.scale, age), stream
    while True:
        if age <= row.mean:
            # Every law leaves at least 4% of its lives beyond the mean.
            x, stream = life(row, stream)
            if x > age:
                return x, stream
            continue
        share, stream = uniform(stream)
        if row.law == Law.DN.value:
            z, stream = _normal_beyond((bound - 1) / (math.sqrt(bound) * row.form), stream)
            x = _longer_root(z, row.form)
            accepted = share * (1 + x) < 1 + bound
        elif row.law == Law.LOGNORMAL.value:
            z, stream = _normal_beyond(math.log(bound) / row.form, stream)
            x, accepted = math.exp(z * row.form), True
        else:
            # Under the exponential that touches the gamma density at the bound.
            rise = max(row.form - 1, 0) / bound
            step, stream = exponential(stream)
            x = bound + step / (1 - rise)
            accepted = math.log(share) < (row.form - 1) * math.log(x / bound) - rise * (x - bound)
        if accepted:
            return max(row.scale * x, age), stream
