"""The fits to look over, part by part, and the one edit that gives them to the object."""

from dataclasses import dataclass, field

import streamlit as st

from dashboard.topics.common.reading_messages import without_flags
from dashboard.topics.object.importing.fit_chart import fit_chart
from dashboard.visit import state
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from engine import formatting
from engine.errors import quoted
from engine.field_data import (
    LAW_NAMES,
    LawFit,
    PartFit,
    Register,
    apply_fits,
    caution_on,
    matched_rows,
    part_row,
    part_warnings,
    parts_table,
    probability_plot,
    ranking_table,
    usual_law,
)
from engine.formatting import counted
from engine.model import cells_of

_PICKS, _NONE = "field data picks", "none"
_MOST_OPTIONS = 1500
_REPAIRS = {"replace_time": "Repair, h", "replace_cv": "Repair cv", "age": "Age now, h"}
_LIFE = {"law": "Law", "mean_life": "Mean life, h", "low": "95% from", "high": "95% to", "cv": "cv"}
_PARTS = {
    "part": "Part", "caution": "Caution", "failures": "Failures", **_LIFE, **_REPAIRS,
    "age": "Mean age, h", "rows": "Goes to",
}  # fmt: skip
_LAWS = {"rank": "Rank", **_LIFE, "shape": "Weibull shape", "behind": "AIC above the best"}
_CHANGES = {
    "id": "Row", "part": "From the data of", "law": "Law", "mean_life": "Mean life, h", "cv": "cv",
    "life_factor": "Life factor", **_REPAIRS,
}  # fmt: skip


@dataclass(eq=False)
class _Picks:
    """By part: the visitor's own choice of law, and of a row where none matched."""

    key: str
    laws: dict[str, str] = field(default_factory=dict)
    rows: dict[str, str] = field(default_factory=dict)
    were_applied: bool = False


class Review:
    """`key` changes with the fits. `ages` and `repairs` say whether those are applied too."""

    def __init__(
        self, parts: tuple[PartFit, ...], register: Register, key: str, *, ages: bool, repairs: bool
    ) -> None:
        self._parts, self._register, self._shown = parts, register, parts[0]
        if getattr(st.session_state.get(_PICKS), "key", None) != key:
            st.session_state[_PICKS] = _Picks(key)
        self._picks: _Picks = st.session_state[_PICKS]
        self._matched = matched_rows(register, parts)
        self._laws = {part.part: self._law(part) for part in parts}
        self._rows = {name: self._picked_row(name) or rows for name, rows in self._matched.items()}
        self._applied = apply_fits(
            register, parts, self._laws, self._rows, ages=ages, repairs=repairs
        )

    def draw_answer(self, cautions: list[str]) -> None:
        """`cautions` are about the whole file."""
        layout.heading(self._answer(len(self._applied.changes)))
        left, right = st.columns([5, 3], gap="medium")
        with right:
            self._choose_part()
            warnings = [*self._warnings(), *cautions]
            self._controls(len(warnings))
        with left:
            if (part := self._shown).fits and part._records.is_summary:
                st.info("A summary shows no single life, so there is no probability plot.")
            elif part.fits:
                law = self._laws[part.part] or part.fits[0]
                chart = fit_chart(*probability_plot(part), law.law)
                layout.chart(chart, "Probability plot: the share failed by age, and each law")
            else:
                st.info(plain(self._shown.warnings[0]))
        self._draw_parts()
        layout.warnings(warnings)

    def _warnings(self) -> list[str]:
        part, unapplied = self._shown, list(self._applied.warnings)
        own = without_flags(part.warnings) if part.fits else []
        if len(self._parts) == 1:
            # With no row yet, the box that asks for one says enough.
            return own + unapplied * bool(self._rows[part.part])
        trends = without_flags(part_warnings(self._parts, are_applied=True))
        return [*trends, *(f"{part.part}: {line}" for line in own), *unapplied]

    def _draw_parts(self) -> None:
        if len(self._parts) < 2:
            return
        rows = [part_row(p, self._laws[p.part] or next(iter(p.fits), None)) for p in self._parts]
        table = parts_table(rows).assign(rows=list(map(self._destination, self._parts)))
        table["law"] = table["law"].map(LAW_NAMES)
        labels = {
            n: label for n, label in _PARTS.items() if n not in _REPAIRS or table[n].notna().any()
        }
        help = "Blank: no useful bound. With no failure, the lower bound is for a constant rate."
        grids.show("The fit of each part", table, labels, digits=3, help=help)

    def draw_details(self) -> None:
        if (part := self._shown).fits:
            ranking = ranking_table(part.fits)
            behind = (ranking["aic"] - part.fits[0].aic).round(1)
            ranking = ranking.assign(law=ranking["law"].map(LAW_NAMES), behind=behind)
            title = f"Fitted laws for {part.part}" if len(self._parts) > 1 else "Fitted laws"
            help = "A lower AIC is a better fit; a gap under 2 decides nothing. Blank: no bound."
            grids.show(title, ranking, _LAWS, digits=3, help=help)
        if len(changes := self._applied.changes):
            changes = changes.assign(law=changes["law"].map(LAW_NAMES))
            help = "A blank repair time or age leaves the row's own as it is."
            grids.show("What your equipment gets", changes, _CHANGES, digits=3, help=help)

    def _answer(self, rows: int) -> str:
        first = self._parts[0]
        failures = counted(sum(part.failures for part in self._parts), "failure")
        if len(self._parts) > 1:
            fitted = sum(law is not None for law in self._laws.values())
            reach = f"That covers {counted(rows, 'row')}" if rows else "None goes to a row"
            return (
                f"From {failures}, {fitted:,} of {len(self._parts):,} parts get a life law. "
                f"{reach} of your equipment."
            )
        if not first.fits:
            return "No law can be fitted."
        return (
            f"The {LAW_NAMES[first.fits[0].law]} law fits best: {_described(first.fits[0])}, from "
            f"{failures} and {first.running:,} still running."
        )

    def _choose_part(self) -> None:
        key, by_name = self._picks.key, {part.part: part for part in self._parts}
        if len(by_name) > 1:
            busiest = max(range(len(by_name)), key=lambda place: self._parts[place].failures)
            self._shown = by_name[
                st.selectbox(
                    "Look at", list(by_name), busiest, key=f"fit shown {key}",
                    format_func=lambda name: f"{name or 'No part named'}: "
                    + counted(by_name[name].failures, "failure"),
                )
            ]  # fmt: skip

    def _controls(self, warnings: int) -> None:
        part, applied = self._shown, self._applied
        if part.fits:
            laws = {each.law: f"{LAW_NAMES[each.law]}: {_described(each)}" for each in part.fits}
            laws |= {_NONE: "Do not apply"} if len(self._parts) > 1 else {}
            law = self._laws[part.part]
            self._pick("Law", laws, law.law if law else _NONE, self._picks.laws)
        if part.fits and not any(self._register.is_part[row] for row in self._matched[part.part]):
            self._pick(
                "Part", self._row_options(), self._picks.rows.get(part.part), self._picks.rows
            )
        count = len(applied.changes)
        is_done = count and self._picks.were_applied and applied.table.equals(self._register.table)
        if is_done:
            whom = counted(count, "part") if count > 1 else quoted(applied.changes["id"][0])
            st.success(plain(f"Applied to {whom}. Undo, on the Editor tab, takes it back."))
        else:
            st.button(
                f"Apply to {count:,} parts" if count > 1 else "Apply to the part", type="primary",
                disabled=not count, on_click=self._apply,
            )  # fmt: skip
        caution = caution_on(part)
        below = f"See {counted(warnings, 'warning')} below." * bool(warnings)
        if caution:
            st.warning(plain(f"{caution.capitalize()}. {below}"))
        elif below:
            layout.note(below)

    def _apply(self) -> None:
        state.workspace().edit(self._applied.table)
        self._picks.were_applied = True

    def _pick(
        self, label: str, options: dict[str, str], value: str | None, picks: dict[str, str]
    ) -> None:
        name = self._shown.part
        key = f"fit {label} {self._picks.key} {name}"
        st.selectbox(
            label, list(options), list(options).index(value) if value in options else None,
            options.__getitem__, key=key, placeholder="Choose a part of your equipment",
            on_change=lambda: picks.update({name: st.session_state[key]}),
        )  # fmt: skip

    def _row_options(self) -> dict[str, str]:
        register = self._register
        taken = {r for name, rows in self._rows.items() if name != self._shown.part for r in rows}
        rows = zip(register.ids, cells_of(register.table, "name"), register.is_part, strict=True)
        options = {
            row_id: f"{row_id} {name}".strip()
            for place, (row_id, name, is_part) in enumerate(rows)
            if row_id and is_part and place not in taken
        }
        if len(options) <= _MOST_OPTIONS:
            return options
        sought = st.text_input("Search for the part", key="fit search").casefold()
        return dict(
            [item for item in options.items() if sought in item[1].casefold()][:_MOST_OPTIONS]
        )

    def _law(self, part: PartFit) -> LawFit | None:
        if picked := self._picks.laws.get(part.part):
            return next((each for each in part.fits if each.law == picked), None)
        return usual_law(part, alone=len(self._parts) == 1)

    def _picked_row(self, name: str) -> list[int]:
        row_id, ids = self._picks.rows.get(name), self._register.ids
        return [ids.index(row_id)] if row_id and row_id in ids else []

    def _destination(self, part: PartFit) -> str:
        ids = [self._register.ids[r] for r in self._rows[part.part] if self._register.is_part[r]]
        if not ids:
            return "an assembly: not applied" if self._rows[part.part] else "no match"
        named = ", ".join(ids) if len(ids) < 3 else counted(len(ids), "row")
        return named if self._laws[part.part] else "not applied"


def _described(fitted: LawFit) -> str:
    mean = fitted.mean_life
    is_bounded = mean.low is not None and mean.high is not None
    return f"mean life {formatting.figure(mean, 5 if is_bounded else 2)} h, cv {fitted.cv:.2g}"
