"""Writes the fitted laws, repair times and ages into the object's table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.errors import listing, quoted
from engine.field_data.fitting.parts import PartFit, mean_age
from engine.field_data.fitting.ranking import FAILURES_FOR_SCATTER, LONGEST_LIFE, LawFit
from engine.field_data.matching import Register
from engine.field_data.records import name_key
from engine.formatting import counted
from engine.model import COLUMNS, header_of, with_assumed, with_cells
from engine.tables import with_unit_written

_DIGITS = {"mean_life": 6, "cv": 4, "replace_time": 4, "replace_cv": 3, "age": 6, "life_factor": 3}
_CHANGES = ["id", "part", "law", *_DIGITS]
# From a 95% interval to one of nine in ten, in logarithms. With no bound, the factor is a wide one.
_NINE_IN_TEN, _UNBOUNDED = 1.645 / 1.96, 10.0


@dataclass(frozen=True, eq=False)
class Applied:
    """`changes` has a line for each row that gets a fit, with NaN for what it keeps."""

    table: pd.DataFrame = field(repr=False)
    changes: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]


def usual_law(part: PartFit, alone: bool) -> LawFit | None:
    """The best, unless it rests on so little that it takes a choice of its own to apply it."""
    return part.fits[0] if part.fits and (alone or part.failures >= FAILURES_FOR_SCATTER) else None


def life_factor(law: LawFit) -> float:
    """Within which the data put the mean life, nine times in ten."""
    low, high = law.mean_life.low, law.mean_life.high
    return (high / low) ** (_NINE_IN_TEN / 2) if low and high else _UNBOUNDED


def matched_rows(register: Register, parts: Sequence[PartFit]) -> dict[str, list[int]]:
    """By part. A row that is an asset of one part does not go to another for its name."""
    assets = {part.part: part._records.assets for part in parts}
    uses = Counter(asset for names in assets.values() for asset in names)
    owners = {row: p.part for p in parts if p.part for row in register.rows_named(p.part)}
    # Where an asset has several components, none of them is the asset.
    if max(uses.values(), default=0) == 1:
        for part, names in assets.items():
            # Units numbered 1, 2, 3 are not the object's rows 1, 2, 3.
            tags = (name for name in names if not (name.isdigit() and len(name) < 4))
            owners |= {row: part for tag in tags for row in register.rows_tagged(tag)}
    rows: dict[str, list[int]] = {part.part: [] for part in parts}
    for row, part in sorted(owners.items()):
        rows[part].append(row)
    return rows


def apply_fits(
    register: Register,
    parts: Sequence[PartFit],
    laws: Mapping[str, LawFit | None],
    rows: Mapping[str, list[int]],
    *,
    ages: bool = True,
    repairs: bool = True,
) -> Applied:
    """`laws` and `rows` are by part."""
    lines, places, left_out = [], [], dict[str, list[str]]()
    for part in parts:
        law, targets = laws[part.part], [row for row in rows[part.part] if register.is_part[row]]
        if reason := _obstacle(part, law, rows[part.part], targets):
            left_out.setdefault(reason, []).append(quoted(part.part) if part.part else "the data")
            continue
        assert law is not None
        repair = (part.replace_time, part.replace_cv) if repairs else (None, None)
        own_ages = _ages(register, part, targets) if ages else [None] * len(targets)
        cv = None if law.law == "exponential" else law.cv
        for row, age in zip(targets, own_ages, strict=True):
            life = law.law, law.mean_life.value, cv
            lines.append([register.ids[row], part.part, *life, *repair, age, life_factor(law)])
        places += targets
    changes = pd.DataFrame(lines, columns=_CHANGES).astype(dict.fromkeys(_DIGITS, float))
    warnings = [f"Not applied, {reason}: {listing(names)}." for reason, names in left_out.items()]
    ageless = [quoted(row_id) for row_id in changes["id"][changes["age"].isna()]]
    if ages and ageless and any(part._records.is_log for part in parts):
        warnings.append(f"The data do not give the present age of {listing(ageless)}.")
    reached = {row for found in rows.values() for row in found}
    others = [
        register.ids[r] for r in np.flatnonzero(register.is_part).tolist() if r not in reached
    ]
    if others and lines and len(parts) > 1:
        warnings.append(
            f"The data say nothing of {counted(len(others), 'part')} of the object: "
            f"{listing([quoted(row_id) for row_id in others])}."
        )
    return Applied(_written(register.table, places, changes), changes, tuple(warnings))


def _obstacle(part: PartFit, law: LawFit | None, rows: list[int], targets: list[int]) -> str:
    if not rows:
        return "since no row of the object has this id, part number or name"
    if not targets:
        return "since the row is an assembly, which fails only through its parts"
    if law is None and part.failures < FAILURES_FOR_SCATTER:
        return f"since fewer than {FAILURES_FOR_SCATTER} failures are too few to trust"
    if law is None:
        return "as chosen" if part.fits else "since no law could be fitted"
    if not 1e-6 <= (law.mean_life.value or 0) <= LONGEST_LIFE:
        return "since the mean life is beyond what an object accepts"
    return ""


def _ages(register: Register, part: PartFit, rows: list[int]) -> list[float | None]:
    """A row has the age of the asset that it is, or lies in."""
    units = part._records.ages
    own = {
        name_key(asset): hours for asset, hours in zip(units["asset"], units["hours"], strict=True)
    }
    own = {key: hours for key, hours in own.items() if not (key.isdigit() and len(key) < 4)}
    found = [
        next((own[tag] for tag in register.tags_over(row) if tag in own), None) for row in rows
    ]
    # As many running units as copies are those copies, though nothing says which is which.
    same_units = units["count"].sum() == sum(map(register.copies, rows))
    if same_units and all(age is None for age in found) and not units["hours"].isna().any():
        return [mean_age(units)] * len(rows)
    return found


def _written(table: pd.DataFrame, places: list[int], changes: pd.DataFrame) -> pd.DataFrame:
    if not places:
        return table
    for name in ("failure_rate", "cv", "shape", "scale"):
        if header_of(table, name):
            table = with_cells(table, name, places, "")
    table = with_cells(table, "law", places, changes["law"].tolist())
    table = with_assumed(table, "law", places, "")
    for name, digits in _DIGITS.items():
        values = changes[name].clip(upper=COLUMNS[name].high).dropna()
        texts = {v: with_unit_written(table, name, f"{v:.{digits}g}") for v in set(values)}
        if texts:
            rows = [places[line] for line in values.index]
            table = with_cells(table, name, rows, [texts[value] for value in values])
            table = with_assumed(table, name, rows, "")
    return table
