"""Result tables on the page, each with downloads that hold what the screen shows."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from dashboard.widgets import layout
from engine.formatting import rounded
from engine.tables import csv_bytes, safe_file_name, xlsx_bytes

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# The preset "plain" shows 1015 as 1014.9999999999999.
NUMBER_FORMAT = "%.15g"
_MOST_ROWS_SHOWN = 2000


def show(
    title: str,
    table: pd.DataFrame,
    labels: Mapping[str, str] | None = None,
    *,
    digits: int | None = 5,
    help: str | None = None,
) -> None:
    """`labels` picks the columns and names them. Fractions are rounded to `digits`, if given."""
    table = labelled(table, labels)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        layout.heading(title, help)
        download(title, "csv", lambda: csv_bytes(rounded_table(table, digits)))
        download(title, "xlsx", lambda: xlsx_bytes({title: rounded_table(table, digits)}))
    shown = rounded_table(table.head(_MOST_ROWS_SHOWN), digits)
    formats = {
        str(header): st.column_config.NumberColumn(format=NUMBER_FORMAT)
        for header, values in shown.items()
        if pd.api.types.is_float_dtype(values)
    }
    st.dataframe(shown, hide_index=True, column_config=formats, placeholder="", alt=title)
    if len(table) > len(shown):
        layout.note(f"The first {len(shown):,} of {len(table):,} rows. The downloads hold all.")


def download(title: str, kind: str, content: Callable[[], bytes], label: str = "") -> None:
    """`content` runs on the click, outside the page, so it may not call Streamlit."""
    mime = {"csv": "text/csv", "xlsx": XLSX, "json": "application/json", "html": "text/html"}
    st.download_button(
        label or kind.upper(),
        content,
        f"{safe_file_name(title)}.{kind}",
        mime[kind],
        key=f"download {title} {kind} {label}".strip(),
        icon=":material/download:",
        on_click="ignore",
    )


def labelled(table: pd.DataFrame, labels: Mapping[str, str] | None) -> pd.DataFrame:
    return table if labels is None else table[list(labels)].rename(columns=dict(labels))


def rounded_table(table: pd.DataFrame, digits: int | None) -> pd.DataFrame:
    if digits is None:
        return table
    table = table.copy()
    for header in table.select_dtypes(float):
        table[header] = [rounded(value, digits) for value in table[header].tolist()]
    return table


def as_shown(table: pd.DataFrame, labels: Mapping[str, str], digits: int = 5) -> pd.DataFrame:
    return rounded_table(labelled(table, labels), digits)
