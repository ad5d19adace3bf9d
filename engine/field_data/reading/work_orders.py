"""Lives, repair times and present ages from a log of work orders."""

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Ints
from engine.errors import InputError, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.histories import Histories, Stop
from engine.field_data.reading.order_kinds import order_kinds
from engine.field_data.reading.order_times import (
    Clock,
    Orders,
    by_calendar,
    by_meter,
    stops_and_repairs,
)
from engine.field_data.reading.outcome import doubt_log
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILURE, OTHER, RESTART
from engine.field_data.records import Records, hours_frame, lives_frame
from engine.formatting import counted
from engine.tables import UNUSED, Question, Routine, means, rows_named

_MOST_WITHOUT_ASSET = 0.2


def logged_lives(reader: CellReader, parts: np.ndarray) -> Records:
    assets, parts = _assets_and_parts(reader, parts)
    streams, names = pd.factorize(assets + "\n" + parts)
    first_rows = np.unique(streams, return_index=True)[1]
    kinds, is_open = order_kinds(reader)
    dates = Dates(reader)
    start, end, repairs = stops_and_repairs(reader, dates, kinds, streams)
    timing = by_meter if reader.has(roles.METER) else by_calendar
    orders = Orders(assets, pd.factorize(assets)[0], streams, kinds, is_open, start, end)
    clock = timing(reader, dates, orders)
    reader.check()

    histories = Histories(clock.new_at.tolist())
    counts = reader.wanted & clock.is_within & ~np.isin(kinds, (OTHER, RESTART))
    counts &= ~np.isnan(clock.start)
    histories.follow(_stops(reader, clock, kinds, repairs, streams, counts))
    _explain(reader, histories)

    is_named = (
        np.bincount(streams, counts if orders.has_components else reader.wanted, len(names)) > 0
    )
    ages = np.maximum(clock.now - np.array(histories.new_at), 0)
    lives = [
        *histories.lives,
        *((s, ages[s], False) for s in np.flatnonzero(is_named & (ages > 0))),
    ]
    of_life, hours, failed = map(np.array, zip(*lives, strict=True) if lives else ((), (), ()))
    doubt_log(reader, int((counts & (kinds == FAILURE)).sum()), hours, failed)
    if not lives:
        raise InputError(
            "No life can be measured: no asset has two failures, or one that is followed by "
            "running time. Add a column with the dates of installation, or say when the records "
            "end, as with --until."
        )
    present = is_named & ~clock.is_retired
    present[list(histories.removed)] = False
    of_repair, repair_hours = np.array(histories.repairs).reshape(-1, 2).T

    def named(chosen: Ints | Flags) -> tuple[np.ndarray, np.ndarray]:
        return parts[first_rows][chosen], assets[first_rows][chosen]

    hours = clock.running_share * hours
    return Records(
        lives_frame(hours, np.where(failed, hours, np.inf), *named(of_life)),
        hours_frame(repair_hours, *named(of_repair.astype(int))),
        hours_frame(clock.running_share * ages[present], *named(present)),
        is_log=True,
        by_asset=not reader.has(roles.PART),
    )


def _assets_and_parts(reader: CellReader, parts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    role = reader.table.first_of(roles.ASSET, roles.PART)
    assets = reader.names(role)
    if role != roles.ASSET:
        whole = f"each name in {quoted(reader.header(role))}" if role else "the whole log"
        reader.cautions.append(
            f"No column names the assets, so {whole} is taken to be one machine. If it stands "
            "for several, the gaps between orders are shorter than any one's life."
        )
    if role and (nameless := assets == "").any():
        if nameless.mean() > _MOST_WITHOUT_ASSET:
            reader.refuse(nameless, role, "The asset is blank. Name it on every row.")
            reader.check()
        reader.wanted &= ~nameless
        reader.cautions.append(
            f"Left out for naming no asset: {rows_named(reader.rows(nameless))}."
        )
    if not reader.has(roles.PART):
        return assets, assets
    # An asset's part number may be written on only some of its orders.
    named = pd.DataFrame({"asset": assets, "part": parts})[parts != ""].drop_duplicates()
    only = dict(named.drop_duplicates("asset", keep=False).to_numpy().tolist())
    if len(only) < len(named):
        reader.notes.append(
            f"An asset has several names in {quoted(reader.header(roles.PART))}, so each is "
            "followed as a component of its own, which only its own orders renew. To follow whole "
            f"assets, set it aside, as with {means(reader.header(roles.PART), UNUSED, '').flag}."
        )
    filled = [part or only.get(asset, asset) for asset, part in zip(assets, parts, strict=True)]
    return assets, np.array(filled, dtype=object)


def _stops(
    reader: CellReader,
    clock: Clock,
    kinds: np.ndarray,
    repairs: Floats,
    streams: Ints,
    counts: Flags,
) -> list[Stop]:
    columns = streams, clock.start, clock.end, kinds, repairs, reader.table.found.rows
    stops = pd.DataFrame(dict(zip(Stop._fields, columns, strict=True)))
    stops = stops.assign(planned=kinds != FAILURE)[counts]
    stops = stops.sort_values(["stream", "start", "planned"], kind="stable")
    if reader.has(roles.ORDER) and reader.table.columns[roles.ORDER].repeats:
        stops = _one_row_an_order(reader, stops)
    return list(map(Stop._make, zip(*(stops[n].tolist() for n in Stop._fields), strict=True)))


def _one_row_an_order(reader: CellReader, stops: pd.DataFrame) -> pd.DataFrame:
    """An order has a row for each operation or material."""
    numbers = np.array(reader.table.cells(roles.ORDER), dtype=object)[stops.index]
    orders = np.where(numbers == "", -1 - np.arange(len(stops)), pd.factorize(numbers)[0])
    alike = stops.groupby([stops["stream"].to_numpy(), orders], sort=False)
    later = (alike.cumcount() > 0).to_numpy()
    if later.any():
        rows = rows_named(sorted(stops["row"][later]))
        reader.notes.append(f"An order number counts once for its asset. It comes again in {rows}.")
    longest = alike[["end", "repair"]].transform("max")
    return stops.assign(end=longest["end"], repair=longest["repair"])[~later]


def _explain(reader: CellReader, histories: Histories) -> None:
    note = "A life runs from the end of a repair to the asset's next failure, or is still running."
    if histories.unmeasured:
        note += f" {counted(histories.unmeasured, 'first failure')} can only start a life."
    reader.notes.append(Routine(note))
    if histories.repeated:
        rows = rows_named(sorted(histories.repeated))
        reader.notes.append(f"Counted once, as another order for the same failure: {rows}.")
    if histories.overlapping:
        rows = rows_named(sorted(histories.overlapping))
        text = f"Not counted as failures, since the asset was still under repair: {rows}."
        end = reader.header(roles.FINISHED) if reader.has(roles.FINISHED) else ""
        if not end or end in reader.table.given or reader.has(roles.REPAIR_TIME):
            reader.cautions.append(text)
            return
        paperwork = means(end, UNUSED, f"{quoted(end)} only closes the paperwork")
        answers = paperwork, means(end, roles.FINISHED, "It ends the repair")
        reader.questions.append(Question(text, answers))
