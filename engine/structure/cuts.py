"""The parts that stop the object alone, and the pairs that do so together: its smallest cut sets.

With every part sound, a part has a criticality only if it stops the object. Give some parts a
minute chance to fail, and the criticality of each of their partners is of just that order.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.control import Control
from engine.errors import InputError
from engine.model import Equipment, Structure, with_shocks_as_parts
from engine.structure.hazards import fails, life_hazard
from engine.structure.reduction import reduce_tree
from engine.structure.scheme import Scheme

_MINUTE, _NOISE = 1e-60, 1e-80
_MOST_FOLLOWED, _MOST_CELLS, _MOST_PAIRS = 400, 4 * 10**6, 1000


@dataclass(frozen=True, eq=False)
class CutSets:
    """`table` has single parts and then pairs, each with the likeliest first. `second` is blank for
    a single part, and the same as `first` for two copies of one row. `chance` is that of one such
    set having failed, were its parts all running. Where there are too many pairs to be `complete`,
    those of the likeliest parts are given; where the structure is too hard, nothing is."""

    table: pd.DataFrame
    complete: bool


def cut_sets(obj: Equipment, at: float, control: Control | None = None) -> CutSets:
    """Parts are taken to be out for longer than any time reserve, and switches to work."""
    tree = with_shocks_as_parts(obj).obj.tree
    kinds = np.where(tree.structure == Structure.STANDBY, Structure.K_OF_N, tree.structure)
    if tree.time_reserve.any() or (kinds != tree.structure).any():
        tree = replace(tree, structure=kinds, time_reserve=np.zeros(len(tree)))
    try:
        scheme = reduce_tree(tree, control).scheme
    except InputError:
        # Opening the standby blocks can be too hard where R(t) was not.
        return CutSets(pd.DataFrame(columns=["first", "second", "chance"]), False)
    rows = scheme.row[: len(scheme.lives)]
    with np.errstate(divide="ignore"):
        q = fails(life_hazard(scheme.lives, np.array([at]))[:, 0] - np.log(scheme.p0))
    fallible = tree.can_fail[rows] | (scheme.p0 < 1)
    alone = fallible & (_slopes(scheme, np.zeros((len(rows), 1)), control)[:, 0] > _NOISE)
    others = fallible & ~alone
    # How likely any of its partners is to have failed.
    partners = _slopes(scheme, (_MINUTE * others * (q + 1e-9))[:, None], control)[:, 0]
    paired = np.flatnonzero(others & (partners > _NOISE))
    paired = paired[np.argsort(-(q * partners)[paired], kind="stable")]
    followed = paired[: max(min(_MOST_FOLLOWED, _MOST_CELLS // len(scheme)), 20)]
    pairs = _pairs(scheme, followed, paired, control)
    pairs = np.take_along_axis(pairs, np.argsort(rows[pairs], axis=1), axis=1)
    pairs = pairs[np.lexsort((*rows[pairs].T[::-1], -q[pairs].prod(axis=1)))]
    complete = len(followed) == len(paired) and len(pairs) <= _MOST_PAIRS
    pairs, singles = pairs[:_MOST_PAIRS], np.flatnonzero(alone)
    singles = singles[np.lexsort((rows[singles], -q[singles]))]
    ids = np.array(tree.ids, dtype=object)[rows]
    table = {
        "first": [*ids[singles], *ids[pairs[:, 0]]],
        "second": [""] * len(singles) + [*ids[pairs[:, 1]]],
        "chance": np.append(q[singles], q[pairs].prod(axis=1)),
    }
    return CutSets(pd.DataFrame(table), complete)


def _pairs(scheme: Scheme, followed: Ints, paired: Ints, control: Control | None) -> Ints:
    """Each once. `followed` are the first of the `paired`."""
    found = [np.zeros((0, 2), dtype=np.int64)]
    for some in scheme.slices(len(followed), control, "Finding the pairs"):
        weak = np.arange(len(scheme.lives))[:, None] == followed[some]
        partner, own = np.nonzero(_slopes(scheme, _MINUTE * weak, control)[paired] > _NOISE)
        own += some.start
        found.append(np.column_stack([paired[own], paired[partner]])[own <= partner])
    return np.concatenate(found)


def _slopes(scheme: Scheme, of_parts: Floats, control: Control | None) -> Floats:
    hazard = np.empty((len(scheme), of_parts.shape[1]))
    hazard[: len(of_parts)] = of_parts
    return scheme.criticality(scheme.reduced(hazard, control), control)[: len(of_parts)]
