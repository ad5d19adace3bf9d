"""Result tables on the page, each with its downloads."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import streamlit as st

from dashboard.running.downloads import file_of
from dashboard.running.job import Watcher
from dashboard.visit import connection, state
from dashboard.widgets import layout
from dashboard.widgets.headers import CHANCES, for_people, worded
from engine.arrays import Floats
from engine.formatting import counted, rounded
from engine.tables import csv_bytes, safe_file_name, xlsx_bytes

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# The preset "plain" shows 1015 as 1014.9999999999999.
_NUMBER_FORMAT = "%,.15g"
_MOST_ROWS_SHOWN, _ROWS_IN_VIEW = 2000, 10


def show(
    title: str,
    table: pd.DataFrame,
    labels: Mapping[str, str] | None = None,
    *,
    digits: int | None = 5,
    help: str | None = None,
) -> None:
    """`labels` picks the columns and names them. Fractions are rounded to `digits`, if given."""
    layout.heading(worded(title), help)
    _grid(title, labelled(table, labels), digits)


def folded(
    title: str,
    table: pd.DataFrame,
    labels: Mapping[str, str] | None = None,
    *,
    digits: int | None = 5,
    help: str = "",
) -> None:
    """As `show`, behind a click."""
    if len(table) and (place := layout.folded(worded(title), icon=":material/table:")):
        with place:
            if help:
                layout.note(help)
            _grid(title, labelled(table, labels), digits)


def _grid(title: str, table: pd.DataFrame, digits: int | None) -> None:
    shown = for_people(rounded_table(table.head(_MOST_ROWS_SHOWN), digits))
    formats = {
        str(header): st.column_config.NumberColumn(format=_NUMBER_FORMAT)
        for header in shown.select_dtypes("number")
    }
    size = counted(len(table), "row") + (
        ": scroll for more." if len(table) > _ROWS_IN_VIEW else "."
    )
    if len(table) > len(shown):
        size = f"The first {len(shown):,} of {len(table):,} rows. The downloads hold all."
    if CHANCES.intersection(table.columns):
        size += " The downloads give chances as shares of 1."
    with st.container(horizontal=True, vertical_alignment="center"):
        cells = table.size
        download(title, "csv", lambda: csv_bytes(rounded_table(table, digits)), cells=cells)
        download(
            title, "xlsx", lambda: xlsx_bytes({title: rounded_table(table, digits)}), cells=cells
        )
        layout.note(size)
    st.dataframe(shown, hide_index=True, column_config=formats, placeholder="", alt=worded(title))


def download(
    title: str,
    kind: str,
    content: Callable[[], bytes],
    label: str = "",
    *,
    cells: int = 0,
    primary: bool = False,
) -> None:
    """`content` runs on the click, in a child process for many `cells`: no Streamlit calls."""
    watcher = Watcher(state.visit().owner, connection.probe())
    mime = {"csv": "text/csv", "xlsx": XLSX, "json": "application/json", "html": "text/html"}
    st.download_button(
        label or kind.upper(),
        lambda: file_of(content, cells, watcher),
        f"{safe_file_name(title)}.{kind}",
        mime[kind],
        key=f"download {title} {kind} {label}".strip(),
        icon=":material/download:",
        on_click="ignore",
        type="primary" if primary else "secondary",
    )


def labelled(table: pd.DataFrame, labels: Mapping[str, str] | None) -> pd.DataFrame:
    return table if labels is None else table[list(labels)].rename(columns=dict(labels))


def rounded_table(table: pd.DataFrame, digits: int | None) -> pd.DataFrame:
    if digits is None:
        return table
    table = table.copy()
    for header in table.select_dtypes(float):
        table[header] = _rounded(table[header].to_numpy(float), digits)
    return table


def _rounded(values: Floats, digits: int) -> Floats:
    """`rounded` for a whole column. Only the doubtful values are left to it, one by one."""
    with np.errstate(all="ignore"):
        # Just below 1, the leading nines come on top of the digits.
        nines = (values > 0.9) & (values < 1)
        size = np.log10(np.where(nines, 1 - values, np.abs(values)))
        with_nines = np.minimum(digits + np.maximum(np.floor(-size) - 1, 0), 15)
        places = np.where(nines, with_nines, np.maximum(digits - 1 - np.floor(size), 0))
        scale = 10.0**places
        scaled = values * scale
        found = np.rint(scaled) / scale
        sure = (places <= 22) & (np.abs(size - np.rint(size)) > 1e-12)
        sure &= np.abs(scaled % 1 - 0.5) > 1e-15 * np.abs(scaled)
    distinct, which = np.unique(values[~sure], return_inverse=True)
    found[~sure] = np.array([rounded(value, digits) for value in distinct.tolist()])[which]
    return found


def as_shown(table: pd.DataFrame, labels: Mapping[str, str], digits: int = 5) -> pd.DataFrame:
    return rounded_table(labelled(table, labels), digits)
