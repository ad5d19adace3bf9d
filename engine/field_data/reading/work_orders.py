"""Lives, repair times and present ages from a log of work orders."""

import numpy as np
import pandas as pd

from engine.errors import InputError, quoted
from engine.field_data.reading.cells import CellReader
from engine.field_data.reading.dates import Dates
from engine.field_data.reading.kinds import order_kinds
from engine.field_data.reading.order_times import by_calendar, by_meter, has_components, with_stops
from engine.field_data.reading.outcome import doubt_log
from engine.field_data.recognition import roles
from engine.field_data.recognition.columns import GIVEN
from engine.field_data.recognition.events import FAILURE, OTHER, REMOVAL, RESTART
from engine.field_data.records import Records
from engine.formatting import counted
from engine.model import HOURS_PER_YEAR
from engine.tables import UNUSED, Question, Routine, about_rows, means, rows_named

_MOST_WITHOUT_ASSET, _FAR_LONGER = 0.2, 100


def logged_lives(reader: CellReader, units: pd.DataFrame) -> Records:
    orders = _with_streams(reader, units).assign(row=reader.rows)
    orders["kind"], orders["open"] = order_kinds(reader)
    dates, timing = Dates(reader), by_meter if reader.has(roles.METER) else by_calendar
    orders = timing(reader, dates, with_stops(reader, dates, orders))
    reader.check()

    orders["failed"], orders["gone"] = orders["kind"] == FAILURE, orders["kind"] == REMOVAL
    counts = reader.wanted & orders["within"] & orders["start"].notna()
    counts &= ~orders["kind"].isin((OTHER, RESTART))
    stops = _merged(reader, orders[counts])
    # A component is known only by its own stops, and a whole asset by any of its rows.
    streams = orders[counts if has_components(orders) else reader.wanted].drop_duplicates("stream")
    # The present closes each stream's last life, as a stop does the others. It is on no row.
    present = streams.assign(start=streams["seen"], failed=False, row=0).sort_values("stream")
    ends = pd.concat([stops, present], ignore_index=True)
    before = ends.groupby("stream")[["end", "gone"]].shift()
    was_gone = before["gone"].eq(True)
    ends["lived"] = ends["start"] - before["end"].fillna(ends["new"]).mask(was_gone)
    share = 1 if reader.has(roles.METER) else reader.usage.running_share()
    hours = share * ends["lived"].clip(lower=0)
    lives = ends.assign(low=hours, high=hours.where(ends["failed"], np.inf))[hours > 0]
    ages = ends.assign(hours=hours)[(ends["row"] == 0) & ~was_gone & ~ends["retired"]]

    note = "A life runs from the end of a repair to the asset's next failure, or is still running."
    if unmeasured := stops["failed"].sum() - lives["failed"].sum():
        note += f" {counted(unmeasured, 'first failure')} can only start a life."
    if (orders["repair"] > 0).any():
        note += " Repair times are those of failures, and include any diagnosis and waiting."
    reader.notes.append(Routine(note))
    doubt_log(reader, int(orders["failed"][counts].sum()), lives)
    if lives.empty:
        raise InputError(
            "No life can be measured: no asset has two failures, or one that is followed by "
            "running time. Add a column with the dates of installation, or say when the records "
            "end, as with --until."
        )
    repairs = stops.assign(hours=stops["repair"])[stops["failed"] & (stops["repair"] > 0)]
    return Records(lives, repairs, ages, is_log=True, by_asset=not reader.has(roles.PART))


def _with_streams(reader: CellReader, units: pd.DataFrame) -> pd.DataFrame:
    """Names an asset and a part on each row, and numbers each `machine` and each `stream`."""
    role = reader.has(roles.ASSET, roles.PART)
    assets, parts = units[role or "asset"], units["part"]
    if role != roles.ASSET:
        whole = f"each name in {quoted(reader.header(role))}" if role else "the whole log"
        reader.cautions.append(
            f"No column names the assets, so {whole} is taken to be one machine. If it stands "
            "for several, the gaps between orders are shorter than any one's life."
        )
    if role and (nameless := assets.to_numpy() == "").any():
        if nameless.mean() > _MOST_WITHOUT_ASSET:
            reader.refuse(nameless, role, "The asset is blank. Name it on every row.")
            reader.check()
        reader.wanted &= ~nameless
        rows = rows_named(reader.rows[nameless].tolist())
        reader.cautions.append(f"Left out for naming no asset: {rows}.")
    # An asset's part number may be written on only some of its orders.
    named = units.assign(asset=assets)[parts != ""].drop_duplicates()
    only = named.drop_duplicates("asset", keep=False).set_index("asset")["part"]
    if len(only) < len(named):
        header = reader.header(roles.PART)
        reader.notes.append(
            f"An asset has several names in {quoted(header)}, so each is "
            "followed as a component of its own, which only its own orders renew. To follow whole "
            f"assets, set it aside, as with {means(header, UNUSED, '').flag}."
        )
    parts = parts.where(parts != "", assets.map(only).astype(object).fillna(assets))
    machines = pd.factorize(assets)[0]
    streams = pd.factorize(machines * len(parts) + pd.factorize(parts)[0])[0]
    return units.assign(asset=assets, part=parts, machine=machines, stream=streams)


def _merged(reader: CellReader, stops: pd.DataFrame) -> pd.DataFrame:
    """In order of stream and start. An asset that is down cannot fail again."""
    stops = stops.sort_values(["stream", "start", "failed"], ascending=[True, True, False])
    if reader.has(roles.ORDER) and reader.columns[roles.ORDER].repeats:
        # An order has a row for each operation or material.
        numbers = pd.Series(reader.cells(roles.ORDER), dtype=object)[stops.index]
        alike = stops.groupby(["stream", numbers.mask(numbers == "", stops["row"])], sort=False)
        later = alike.cumcount() > 0
        if rows := sorted(stops["row"][later]):
            reader.notes.append(f"Counted once, as the same order number: {rows_named(rows)}.")
        stops = stops.assign(**alike[["end", "repair"]].transform("max"))[~later]
    stream, start, gone, failed = (stops[name] for name in ("stream", "start", "gone", "failed"))
    spell = (gone | gone.shift(fill_value=False) | (stream != stream.shift())).cumsum()
    is_within = start <= stops["end"].groupby(spell).cummax().groupby(spell).shift()
    together = stops.assign(repair=stops["repair"].where(failed)).groupby((~is_within).cumsum())
    at_once, lost = start == together["start"].transform("first"), is_within & failed
    if rows := sorted(stops["row"][lost & at_once]):
        reader.notes.append(f"Counted once, as the same failure: {rows_named(rows)}.")
    if rows := sorted(stops["row"][lost & ~at_once]):
        text = f"Not counted as failures, as the asset was still under repair: {rows_named(rows)}."
        end, lengths = reader.columns.get(roles.FINISHED), stops["end"] - start
        endless = stops["row"][lengths > max(_FAR_LONGER * lengths.median(), HOURS_PER_YEAR / 2)]
        if slips := sorted(set(endless).difference(reader.choices.rows)):
            doubt = "may be mistyped: the repair lasts for months, and hides later failures"
            reader.questions.append(about_rows(slips, (), doubt))
        if not end or end.rank == GIVEN or reader.has(roles.REPAIR_TIME):
            reader.cautions.append(text)
        else:
            paperwork = means(end.header, UNUSED, f"{quoted(end.header)} only closes the paperwork")
            answers = paperwork, means(end.header, roles.FINISHED, "It ends the repair")
            reader.questions.append(Question(text, answers))
    return stops.assign(**together[["end", "repair"]].transform("max"))[~is_within]
