"""The What if page's tornado and sweep, both of the present object."""

import streamlit as st

from dashboard.topics.common.figures import LOST
from dashboard.topics.common.section_view import heading_line, show_section
from dashboard.topics.compare import lever_words
from dashboard.widgets import inputs, layout
from dashboard.work import jobs, results
from engine.decisions import sensitivity, spread_over, starting_range, sweep, sweepable
from engine.errors import InputError
from engine.model import Equipment, to_text
from engine.options import Options
from engine.settings import Settings

_OF_A_ROW, _A_SETTING = "A row's input", "A setting"


def improvement_panel(obj: Equipment, settings: Settings) -> None:
    title, options = heading_line()
    with options:
        ranking = inputs.choice("improve_ranking", "Rank by", lever_words.RANKINGS, LOST)
        help = "How many times longer a life, or faster a swap, is tried."
        factor = inputs.number(
            "improve_factor", "Factor", 2, help, low=1, high=1000, above_low=True
        )
        help = "So many lives and so many swap times are tried, the most promising first."
        start = 6 if results.solvable_at_once(obj) else 3
        top = int(inputs.number("improve_top", "Rows to try", start, help, low=1, whole=True))
    inputs.stop_if_faulty()
    found = jobs.result(
        "sensitivity",
        (obj.digest, settings, factor, top),
        lambda control: sensitivity(obj, settings, factor=factor, top=top, control=control),
        "Trying each change",
    )
    if found:
        show_section(lever_words.improvement_section(found, ranking), title)
        layout.warnings(found.warnings)


def sweep_panel(obj: Equipment, settings: Settings) -> None:
    tree, (title, options) = obj.tree, heading_line("Choose the input")
    with options:
        owner = st.selectbox(
            "Vary", [_OF_A_ROW, _A_SETTING], key="sweep owner", persist_state="session"
        )
        row_id, label = None, ""
        if owner == _OF_A_ROW:
            row = inputs.row("sweep row", "Row", tree, list(range(len(tree))))
            row_id, label = tree.ids[row], tree.labels[row]
        known = sweepable(obj, settings, row_id)
        name = st.selectbox("Input", known, format_func=lever_words.input_label)
    if name is None:
        st.info("Nothing in this row bears on the results. Choose another.")
        return
    texts = [
        column.text_input(end, to_text(value), key=inputs.widget_key(f"{end} {row_id} {name}"))
        for column, end, value in zip(
            options.columns(2), ("From", "To"), starting_range(name, known[name]), strict=True
        )
    ]
    try:
        with Options() as check:
            timed = lever_words.input_label(name).endswith(", h")
            low, high = (
                check.duration(end, text, zero=True) if timed else check.number(end, text)
                for end, text in zip(("From", "To"), texts, strict=True)
            )
    except InputError as error:
        layout.problems(error)
        return
    values = spread_over(name, low, high)
    found = jobs.result(
        "sweep",
        (obj.digest, settings, row_id, name, *values),
        lambda control: sweep(obj, settings, vary=name, values=values, row=row_id, control=control),
        "Sweeping",
    )
    if found:
        show_section(lever_words.sweep_section(found, name, label, known[name], settings), title)
        layout.warnings(found.warnings)
