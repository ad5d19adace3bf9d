"""Fills in bulk the cells whose blanks kept the plan from advising."""

from collections.abc import Mapping

from dashboard.topics.common.fill import fill_form
from dashboard.visit import state
from engine.errors import InputError
from engine.model import COLUMNS, Equipment, parse_cell, split_unit, with_assumed, with_cells


def blanks_form(obj: Equipment, lacking: Mapping[str, tuple[str, ...]]) -> None:
    def fill(typed: dict[str, str]) -> None:
        table = obj.table
        for name, text in typed.items():
            try:
                parse_cell(column := COLUMNS[name], text)
            except ValueError as fault:
                raise InputError(f"{column.label}: {fault}") from None
            # A bare number is hours, whatever the unit in the table's header.
            cell = text + " h" * (column.kind == "duration" and not split_unit(text)[1])
            places = obj.tree.position[[obj.tree.index[row] for row in lacking[name]]].tolist()
            table = with_assumed(with_cells(table, name, places, cell), name, places, cell)
        state.workspace().edit(table)

    fill_form("plan fill", {name: len(ids) for name, ids in lacking.items()}, fill, noun="row")
