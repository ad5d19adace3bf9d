"""The kernel's random numbers, callable from Python."""

import numba
import numpy as np

from engine.simulation.kernels import draws, powers
from engine.simulation.kernels.helper_code import EntryCompiler
from engine.simulation.kernels.plant.sleepers import JOB_SALT
from engine.simulation.preparation.blueprint import blueprint_of
from engine.simulation.preparation.nodes import _GROUP_SALT

_callable = numba.njit(pipeline_class=EntryCompiler)


@_callable
def _draw(rows, row, streams, is_life):
    if is_life:
        value, streams[0] = draws.life(rows[row], streams[0])
    else:
        value, streams[0] = draws.uniform(streams[0])
    return value


@_callable
def _start(seed, run, key, copy, purpose):
    salt = draws.stream_of(draws.numbered(seed, run), seed)
    return draws.stream_of(salt, draws.numbered(key, copy) ^ purpose)


@_callable
def lives(rows, row, count, hazard=0.0, horizon=0.0):
    """With a `hazard`, only those that end within the horizon."""
    found, stream = np.empty(count), np.uint64(2024)
    for place in range(count):
        if hazard:
            found[place], stream = draws.early_life(rows[row], hazard, horizon, stream)
        else:
            found[place], stream = draws.life(rows[row], stream)
    return found


@_callable
def life_beyond(rows, row, age, streams):
    value, streams[0] = draws.life_beyond(rows[row], age, streams[0])
    return value


@_callable
def _length(mean, cv, streams):
    value, streams[0] = draws.scattered(mean, cv, streams[0])
    return value


@_callable
def power(base, exponent):
    return powers.exp(powers.log(base) * exponent)


class Streams:
    """Gives each copy the numbers that the general kernel gives it in this run."""

    def __init__(self, obj, settings, run):
        blueprint = blueprint_of(obj.tree, settings, general=True)
        self._rows, self._seed, self._run, self._states = (
            blueprint.rows,
            blueprint.state["seed"][0],
            run,
            {},
        )

    def draw(self, node, is_life):
        return _draw(self._rows, node.row, self._stream(node), is_life)

    def mean_life(self, part):
        return self._rows["mean"][part.row]

    def exponential(self, node):
        return _length(1.0, 1.0, self._stream(node))

    def life_beyond(self, part, age):
        return life_beyond(self._rows, part.row, age, self._stream(part))

    def length(self, unit, mean, cv):
        return _length(mean, cv, self._stream(unit, JOB_SALT))

    def _stream(self, node, salt=0):
        if (node, salt) not in self._states:
            key = self._rows["key"][node.row] ^ (_GROUP_SALT if node.is_group else np.uint64(0))
            start = _start(self._seed, self._run, key, node.copy, np.uint64(salt))
            self._states[node, salt] = np.array([start], dtype=np.uint64)
        return self._states[node, salt]
