"""What all copies of a row share, as the kernels read it."""

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.model import NO_UNIT, Law, Lives, Tree, weibull_mean_per_scale
from engine.simulation.kernels import records
from engine.simulation.kernels.records import Records
from engine.simulation.preparation.timetable import Timetable


def rows_of(tree: Tree, unit: Ints, timetable: Timetable) -> Records:
    rows = np.zeros(len(tree), records.ROW)
    unit = np.where(unit == NO_UNIT, np.arange(len(tree)), unit)
    swap_time, most = np.nan_to_num(tree.replace_time), np.iinfo(np.int32).max
    rows["scale"], rows["form"] = _sampler_parameters(tree.lives)
    rows["law"], rows["mean"], rows["wears"] = tree.lives.law, tree.lives.mean, tree.lives.wears
    rows["unit"], rows["pattern"] = unit, timetable.own
    rows["repair_time"] = tree.diagnose_time + swap_time[unit]
    rows["repair_cost"] = tree.diagnose_cost + tree.replace_cost[unit]
    rows["service_time"] = tree.service_time + tree.replace_probability * swap_time
    rows["service_cost"] = tree.service_cost + tree.replace_probability * tree.replace_cost
    rows["warning_time"], rows["efficiency"] = -1, 1
    rows["switch"], rows["outage_share"] = tree.switch, tree.outage_share
    rows["reserves"] = np.minimum(tree.members - tree.required, most)
    rows["quantity"] = np.minimum(np.where(tree.is_group, 1, tree.quantity), most)
    # From the id and not the position, so that a row keeps its lives when others come and go.
    rows["key"] = pd.util.hash_array(np.array(tree.ids, dtype=object), categorize=False)
    return rows


def _sampler_parameters(lives: Lives) -> tuple[Floats, Floats]:
    """A life is `scale` times a standard draw, whose one parameter is `form`."""
    scale, form = lives.mean.copy(), np.where(lives.law == Law.DN, lives.cv, 1.0)
    rows = lives.law == Law.WEIBULL
    scale[rows] /= weibull_mean_per_scale(lives.shape[rows])
    form[rows] = 1 / lives.shape[rows]
    rows = lives.law == Law.LOGNORMAL
    scale[rows] /= np.sqrt(1 + lives.cv[rows] ** 2)
    form[rows] = np.sqrt(np.log1p(lives.cv[rows] ** 2))
    rows = lives.law == Law.GAMMA
    scale[rows] *= lives.cv[rows] ** 2
    form[rows] = 1 / lives.cv[rows] ** 2
    return scale, form
