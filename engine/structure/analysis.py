"""How likely the object is to last without repair, and which part matters most."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.control import Control, stage
from engine.model import NOBODY, Equipment, Tree, with_shocks_as_parts
from engine.options import Duration, Options
from engine.results import finite
from engine.structure.custom import TypicalStructure
from engine.structure.hazards import fails, works
from engine.structure.lifetime import mean_life, suited_times
from engine.structure.reduction import Reduction, reduce_object
from engine.structure.scheme import Scheme
from engine.structure.trace import trace, with_standby_members

FOLLOWED = 6
POINTS = 101


@dataclass(frozen=True, eq=False)
class Reliability:
    """The figures at the time `at`, in hours.

    `mttf` is infinite if the object may never fail, and None if it was not asked for. `exact` is
    false if any step is approximate or estimated; `warnings` names those. `ranking` has every part,
    the most critical first, with a standby block as one part. With a fleet of so many `machines`,
    the figures are one machine's.
    """

    at: float
    reliability: float
    unreliability: float
    mttf: float | None
    exact: bool
    ranking: pd.DataFrame = field(repr=False)
    steps: pd.DataFrame = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    criticality_curves: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    machines: int = 0

    @property
    def criticality(self) -> dict[str, float]:
        """Birnbaum's K of one copy, by id."""
        return dict(zip(self.ranking["id"], self.ranking["criticality"], strict=True))

    def summary(self) -> pd.DataFrame:
        names = ["at", "reliability", "unreliability", "mttf"]
        return summary_of(self, names)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {
            "Results": self.summary(),
            "Criticality": self.ranking,
            "Reduction steps": self.steps,
            "Reliability over time": self.curve,
            "Criticality over time": self.criticality_curves,
        }

    def to_dict(self) -> dict[str, Any]:
        return {
            "at": self.at,
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "mttf": finite(self.mttf),
            "exact": self.exact,
            "machines": self.machines,
            "criticality": {name: finite(value) for name, value in self.criticality.items()},
            "steps": self.steps.to_dict("records"),
            "warnings": list(self.warnings),
        }


def reliability(
    obj: Equipment,
    at: Duration | None = None,
    *,
    times: Iterable[Duration] | None = None,
    follow: Iterable[str] | None = None,
    mttf: bool = True,
    structures: Sequence[TypicalStructure] = (),
    control: Control | None = None,
) -> Reliability:
    """R and every part's criticality at the time `at`, and their curves over `times`.

    Both default to times that suit the object. `follow` lists the ids whose criticality gets a
    curve, by default the six most critical. `mttf=False` saves the time of that integral.
    """
    shocked = with_shocks_as_parts(obj)
    obj, caveats = shocked.obj, shocked.caveats
    tree = obj.tree
    with Options() as options:
        at = None if at is None else options.duration("at", at, zero=True)
        grid = [options.duration("times", t, zero=True) for t in listed(times)]
        followed = [str(name) for name in listed(follow)]
        options.problems += [tree.unknown_id(i, "follow") for i in followed if i not in tree.index]
    reduction = reduce_object(obj, structures, stage(control, 0, 3))
    scheme = reduction.scheme
    if at is None or times is None:
        early, late = suited_times(scheme, control)
        at = early if at is None else at
        grid = np.linspace(0, max(late, at), POINTS).tolist() if times is None else grid

    hazard = scheme.hazards(np.array([at]), control)
    ranking = _ranking(tree, reduction, hazard[:, 0], scheme.criticality(hazard, control)[:, 0])
    if follow is None:
        followed = ranking["id"][ranking["element"] != "connector"].head(FOLLOWED).tolist()
    curve, over_time = curves_of(tree, reduction, np.array(grid), followed, stage(control, 1, 3))
    shown = with_standby_members(tree, reduction)
    in_steps = hazard if shown is scheme else shown.hazards(np.array([at]), control)
    result = Reliability(
        at=at,
        reliability=float(works(hazard[scheme.top[0], 0])),
        unreliability=float(fails(hazard[scheme.top[0], 0])),
        mttf=None,
        exact=reduction.exact and not caveats,
        ranking=ranking,
        steps=trace(tree, reduction, shown, in_steps[:, 0]),
        curve=curve,
        criticality_curves=over_time,
        warnings=reduction.warnings + caveats,
        machines=machines_of(tree),
    )
    return with_mean_life(result, *mean_life(reduction, control)) if mttf else result


def machines_of(tree: Tree) -> int:
    """0 without a fleet."""
    return tree.machines if tree.fleet != NOBODY else 0


def scope(tree: Tree) -> list[str]:
    """What R(t) and the periodic curves speak of, where that is not simply the whole object."""
    found = []
    if tree.fleet != NOBODY:
        which = "the mean machine" if tree.children(tree.fleet)[1:] else "one machine"
        found.append(f"For {which} of the {tree.machines:,}, with everything outside the fleet")
    if tree.plant.when_down.any():
        found.append("A row that stops nothing by itself counts only through those that need it")
    return found


def with_mean_life(result: Reliability, mean: float, settled: bool) -> Reliability:
    unsettled = "The mean time to first failure is approximate: R(t) has too many steps to follow."
    return replace(result, mttf=mean, warnings=result.warnings + (() if settled else (unsettled,)))


def curves_of(
    tree: Tree, reduction: Reduction, times: Floats, ids: list[str], control: Control | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """R(t), and K(t) of these ids in long form. K is NaN inside a standby block."""
    scheme = reduction.scheme
    node_of = own_nodes(tree, scheme)
    nodes = node_of[[tree.index[name] for name in ids]]
    total, slopes = np.empty(len(times)), np.empty((len(ids), len(times)))
    for some in scheme.slices(len(times), control, "Following R(t)"):
        hazard = scheme.hazards(times[some], control)
        total[some] = hazard[scheme.top[0]]
        slopes[:, some] = scheme.criticality(hazard, control)[nodes]
    slopes[nodes < 0] = np.nan
    curve = {"time": times, "reliability": works(total), "unreliability": fails(total)}
    over_time = {"id": np.repeat(ids, len(times)), "time": np.tile(times, len(ids))}
    return pd.DataFrame(curve), pd.DataFrame(over_time | {"criticality": slopes.ravel()})


def own_nodes(tree: Tree, scheme: Scheme) -> Ints:
    """By row: the node of one copy of a part, or of a whole block; -1 inside a standby block."""
    nodes = np.full(len(tree), -1)
    nodes[list(scheme.top)] = list(scheme.top.values())
    nodes[scheme.row[: len(scheme.lives)]] = np.arange(len(scheme.lives))
    standby = [n for found, _ in scheme.curves.values() for n in found if n not in scheme.variants]
    nodes[scheme.row[standby]] = standby
    return nodes


def within(tree: Tree, rows: Iterable[int]) -> Flags:
    """These rows and all beneath them."""
    starts = np.fromiter(rows, dtype=np.int64)
    marks = np.zeros(len(tree) + 1, dtype=np.int64)
    np.add.at(marks, starts, 1)
    np.add.at(marks, tree.end[starts], -1)
    return np.cumsum(marks)[:-1] > 0


def listed(values: Any) -> list[Any]:
    """An option that takes several values, given none, one or many."""
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def summary_of(result: object, names: Sequence[str]) -> pd.DataFrame:
    values = [finite(getattr(result, name)) for name in names]
    return pd.DataFrame({"result": names, "value": np.array(values, dtype=float)})


def ranked(table: pd.DataFrame, criticality: Floats) -> pd.DataFrame:
    """The most critical first. Values that differ only by rounding stay in table order."""
    mantissa, exponent = np.frexp(criticality)
    order = np.argsort(-np.ldexp(mantissa.round(11), exponent), kind="stable")
    return table.iloc[order].reset_index(drop=True)


def _ranking(tree: Tree, reduction: Reduction, hazard: Floats, slope: Floats) -> pd.DataFrame:
    node_of = own_nodes(tree, reduction.scheme)
    standby = np.isin(np.arange(len(tree)), list(reduction.solved.standby))
    rows = np.flatnonzero((node_of >= 0) & (tree.is_part | standby))
    nodes, standby = node_of[rows], standby[rows]
    connector = ~tree.can_fail[rows] & (tree.p0[rows] == 1)
    # K times Q is the gain only where R is linear in the part's R.
    solved = reduction.solved
    curved = within(tree, [*np.flatnonzero(solved.supplies.has_reserve), *solved.custom])
    table = {
        "id": np.array(tree.ids, dtype=object)[rows],
        "name": np.array(tree.names, dtype=object)[rows],
        "element": np.select([standby, connector], ["standby block", "connector"], "part"),
        "copies": tree.copies[rows]
        // np.where(standby & tree.is_group[rows], tree.quantity[rows], 1),
        "reliability": works(hazard[nodes]),
        "unreliability": fails(hazard[nodes]),
        "criticality": slope[nodes],
        "gain": np.where(curved[rows], np.nan, reduction.scheme.gains(hazard, slope)[nodes]),
    }
    return ranked(pd.DataFrame(table), slope[nodes])
