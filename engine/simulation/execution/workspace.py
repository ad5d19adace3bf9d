"""A kernel's arguments: a blueprint's arrays, with copies of all that it writes to."""

from typing import Any, NamedTuple

import numpy as np

from engine.simulation.kernels import records
from engine.simulation.kernels.plant import plant_records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.blueprint import Blueprint

_NO_EVENT = np.iinfo(np.int64).max
_DEMANDS_AT_ONCE, _INSTANTS_AT_ONCE, _CACHE_LINE = 2**17, 2**9, 64


class Workspace(NamedTuple):
    sim: records.Simulator
    series: records.Series
    foresight: records.Foresight
    harvest: records.Harvest
    plant: plant_records.Plant

    def arguments(self, model: str) -> list[Any]:
        """Those after the number of the first run."""
        from engine.simulation.kernels.bundles import Bundle

        return [Bundle(arrays) for arrays in (self if model == "plant" else self[:-1])]


def workspace(blueprint: Blueprint, runs: range, halt: Records, events: int = 0) -> Workspace:
    site, count, state = blueprint.site, len(blueprint.nodes), blueprint.state[0]
    leaves = 1 << max(count - 1, 0).bit_length()

    def calendar(is_used: bool) -> Records:
        return np.full(2 * leaves if is_used else 2, _NO_EVENT)

    memory, changing = _side_by_side(
        site.depth,
        state=blueprint.state.reshape(()),
        nodes=blueprint.nodes,
        machines=site.machines,
        lives=calendar(True),
        lives_by_calendar=calendar(state["pace"] > 1),
        repairs=calendar(state["policy"] in (records.ALL, records.ONLINE, records.PLANT)),
        worn=np.full(count if state["strategy"] >= records.CONDITION else 0, np.inf),
        site=site.settings.reshape(()),
        jobs=np.zeros(count if site.years else 0, plant_records.JOB),
        shelves=site.shelves,
        orders=np.zeros(site.shelves["room"].sum()),
        reserves=calendar(site.years > 0 and blueprint.nodes["has_reserve"].any()),
        graded=site.graded,
        followed=np.zeros(site.depth, np.int64),
    )
    years = (site.years, len(plant_records.YEAR_TOTALS))
    arrays = changing | {
        "halt": halt,
        "accounts": np.zeros(len(blueprint.rows), records.ACCOUNT),
        "touched": np.empty(len(blueprint.rows), np.int64),
        "instants": np.empty(_INSTANTS_AT_ONCE, np.int64),
        "flow": np.zeros(records.FLOW_BINS, np.int64),
        "log": np.zeros(events, records.EVENT),
        "woken": np.empty(len(site.sleepers), np.int64),
        "memory": memory,
        "foreseen": np.zeros((), plant_records.FORESEEN),
        "causes": np.zeros((len(plant_records.PHASES), 2)),
        "year_sums": np.zeros(years),
        "years": np.zeros(years),
    }

    def filled(kind: Any, owner: object) -> Any:
        return kind(
            *(arrays[n] if n in arrays else _aligned(getattr(owner, n)) for n in kind._fields)
        )

    series = records.Series(*map(_aligned, blueprint.series))
    sampled = len(range(runs.start, min(runs.stop, site.sampled_runs)))
    return Workspace(
        filled(records.Simulator, blueprint),
        series._replace(units=copied(series.units), fed=np.empty_like(series.fed)),
        records.Foresight(*map(_aligned, blueprint.foresight)),
        records.Harvest(
            outcomes=np.empty((len(runs), len(blueprint.outcomes) + 1)),
            flow=np.zeros((2, records.FLOW_BINS)),
            demands=np.empty(len(blueprint.rows) + _DEMANDS_AT_ONCE, np.int64),
            years=np.zeros((sampled, years[0] * years[1])),
        ),
        filled(plant_records.Plant, site),
    )


def _side_by_side(lines: int, /, **arrays: Records) -> tuple[Records, dict[str, Records]]:
    """Copies of the arrays, in the first line of a table of bytes with so many `lines` more."""
    sizes = [-(-array.nbytes // _CACHE_LINE) * _CACHE_LINE for array in arrays.values()]
    room = np.empty((1 + lines) * sum(sizes) + _CACHE_LINE, np.uint8)
    place, copies = -room.ctypes.data % _CACHE_LINE, {}
    memory = np.ndarray((1 + lines, sum(sizes)), np.uint8, room, place)
    for (name, array), size in zip(arrays.items(), sizes, strict=True):
        copies[name] = np.ndarray(array.shape, array.dtype, room, place)
        np.ndarray(array.nbytes, np.uint8, room, place)[:] = _bytes(array)
        place += size
    return memory, copies


def _bytes(array: Records) -> Records:
    return np.ndarray(array.nbytes, np.uint8, array)


def copied(array: Records) -> Records:
    # As bytes: numpy copies records field by field, ten times slower.
    return np.ndarray(array.shape, array.dtype, _bytes(array).copy())


def _aligned(array: Records) -> Records:
    """One that came over the network may not be."""
    return array if array.flags.aligned and array.flags.c_contiguous else array.copy()
