"""Lives, repair times and present ages from a log of work orders."""

import numpy as np
import pandas as pd

from engine.arrays import Flags, Ints
from engine.errors import InputError, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.order_kinds import order_kinds
from engine.field_data.reading.order_times import (
    Orders,
    by_calendar,
    by_meter,
    stops_and_repairs,
)
from engine.field_data.reading.outcome import doubt_follow_ups, doubt_log
from engine.field_data.recognition import roles
from engine.field_data.recognition.events import FAILURE, OTHER, REMOVAL, RESTART
from engine.field_data.records import Records, hours_frame, lives_frame
from engine.formatting import counted
from engine.tables import UNUSED, Question, Routine, means, rows_named

_MOST_WITHOUT_ASSET = 0.2


def logged_lives(reader: CellReader, parts: np.ndarray) -> Records:
    assets, parts = _assets_and_parts(reader, parts)
    streams = pd.factorize(assets + "\n" + parts)[0]
    first_rows = np.unique(streams, return_index=True)[1]
    kinds, is_open = order_kinds(reader)
    dates = Dates(reader)
    start, end, repairs = stops_and_repairs(reader, dates, kinds, streams)
    timing = by_meter if reader.has(roles.METER) else by_calendar
    orders = Orders(assets, pd.factorize(assets)[0], streams, kinds, is_open, start, end)
    clock = timing(reader, dates, orders)
    reader.check()

    counts = reader.wanted & clock.is_within & ~np.isin(kinds, (OTHER, RESTART))
    counts &= ~np.isnan(clock.start)
    columns = {"stream": streams, "start": clock.start, "end": clock.end, "repair": repairs}
    marks = {"failed": kinds == FAILURE, "gone": kinds == REMOVAL, "row": reader.table.found.rows}
    stops = _merged(reader, pd.DataFrame(columns | marks)[counts])
    # When each stop made its stream new, and then when the stream was last new: NaN if unknown.
    of_stop, renewed = stops["stream"].to_numpy(), stops["end"].mask(stops["gone"]).to_numpy()
    is_first, is_last = (~stops["stream"].duplicated(keep).to_numpy() for keep in ("first", "last"))
    began = np.where(is_first, clock.new_at[of_stop], np.roll(renewed, 1))
    lived = stops["start"].to_numpy() - began
    new_at, present = clock.new_at.copy(), ~clock.is_retired
    new_at[of_stop[is_last]] = renewed[is_last]
    present[of_stop[is_last & stops["gone"]]] = False
    is_named = np.bincount(streams, counts if orders.has_components else reader.wanted) > 0
    ages, has_failed = np.maximum(clock.now - new_at, 0), stops["failed"].to_numpy()

    running = np.flatnonzero(is_named & (ages > 0))
    hours = np.append(lived[lived > 0], ages[running])
    failed = np.append(has_failed[lived > 0], np.zeros(len(running), dtype=bool))
    note = "A life runs from the end of a repair to the asset's next failure, or is still running."
    if unmeasured := has_failed.sum() - failed.sum():
        note += f" {counted(unmeasured, 'first failure')} can only start a life."
    if (repairs > 0).any():
        note += " Repair times are those of failures, and include any diagnosis and waiting."
    reader.notes.append(Routine(note))
    doubt_log(reader, int((counts & (kinds == FAILURE)).sum()), hours, failed)
    measured = has_failed & (lived > 0)
    doubt_follow_ups(reader, lived[measured], stops["row"].to_numpy()[measured])
    if not len(hours):
        raise InputError(
            "No life can be measured: no asset has two failures, or one that is followed by "
            "running time. Add a column with the dates of installation, or say when the records "
            "end, as with --until."
        )

    def named(chosen: Ints | Flags) -> tuple[np.ndarray, np.ndarray]:
        return parts[first_rows][chosen], assets[first_rows][chosen]

    hours, of_life = clock.running_share * hours, np.append(of_stop[lived > 0], running)
    repaired = has_failed & (stops["repair"] > 0)
    return Records(
        lives_frame(hours, np.where(failed, hours, np.inf), *named(of_life)),
        hours_frame(stops["repair"][repaired], *named(of_stop[repaired])),
        hours_frame(clock.running_share * ages[present & is_named], *named(present & is_named)),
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


def _merged(reader: CellReader, stops: pd.DataFrame) -> pd.DataFrame:
    """In order of stream and start. An asset that is down cannot fail again."""
    stops = stops.sort_values(["stream", "start", "failed"], ascending=[True, True, False])
    if reader.has(roles.ORDER) and reader.table.columns[roles.ORDER].repeats:
        stops = _one_row_an_order(reader, stops)
    stream, start, gone, failed = (stops[name] for name in ("stream", "start", "gone", "failed"))
    spell = (gone | gone.shift(fill_value=False) | (stream != stream.shift())).cumsum()
    is_within = start <= stops["end"].groupby(spell).cummax().groupby(spell).shift()
    together = stops.assign(repair=stops["repair"].where(failed)).groupby((~is_within).cumsum())
    at_once, lost = start == together["start"].transform("first"), is_within & failed
    if rows := sorted(stops["row"][lost & at_once]):
        reader.notes.append(f"Counted once, as the same failure: {rows_named(rows)}.")
    if rows := sorted(stops["row"][lost & ~at_once]):
        _doubt_the_ends(reader, rows)
    return stops.assign(**together[["end", "repair"]].transform("max"))[~is_within]


def _one_row_an_order(reader: CellReader, stops: pd.DataFrame) -> pd.DataFrame:
    """An order has a row for each operation or material."""
    numbers = np.array(reader.table.cells(roles.ORDER), dtype=object)[stops.index]
    orders = np.where(numbers == "", -1 - np.arange(len(stops)), pd.factorize(numbers)[0])
    alike = stops.groupby([stops["stream"].to_numpy(), orders], sort=False)
    later = (alike.cumcount() > 0).to_numpy()
    if later.any():
        rows = rows_named(sorted(stops["row"][later]))
        reader.notes.append(f"An order number counts once for its asset. It comes again in {rows}.")
    return stops.assign(**alike[["end", "repair"]].transform("max"))[~later]


def _doubt_the_ends(reader: CellReader, rows: list[int]) -> None:
    text = f"Not counted as failures, since the asset was still under repair: {rows_named(rows)}."
    end = reader.header(roles.FINISHED) if reader.has(roles.FINISHED) else ""
    if not end or end in reader.table.given or reader.has(roles.REPAIR_TIME):
        reader.cautions.append(text)
        return
    paperwork = means(end, UNUSED, f"{quoted(end)} only closes the paperwork")
    answers = paperwork, means(end, roles.FINISHED, "It ends the repair")
    reader.questions.append(Question(text, answers))
