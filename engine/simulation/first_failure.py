"""Times to the object's first failure, as an independent check on R(t)."""

from engine.arrays import Floats
from engine.model import Equipment
from engine.settings import Settings
from engine.simulation.execution.watched_batch import watched_batch
from engine.simulation.preparation.blueprint import unrepaired_blueprint


def first_failure_times(obj: Equipment, runs: int, seed: int = 1) -> Floats:
    """Infinite where the object never fails. `p0` is ignored.

    Nothing is repaired, except that an outage which a time reserve absorbs renews the failed part.
    """
    settings = Settings(runs=runs, seed=seed)
    blueprint = unrepaired_blueprint(obj.tree, settings)
    batch = watched_batch(blueprint, range(settings.runs or 0), settings.time_limit, None)
    return batch.outcomes[:, -1].copy()
