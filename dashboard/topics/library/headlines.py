"""Each version's headline figures: worked out after the list is drawn, and then stored."""

import json
from contextlib import suppress
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.running import store
from dashboard.topics.object import words
from dashboard.visit import database
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.storage.documents import Stored
from dashboard.visit.storage.entries import Version
from dashboard.visit.workspace import Workspace, workspace_of
from dashboard.widgets import layout
from dashboard.widgets.section import Figure
from dashboard.work import jobs, results
from engine import __version__
from engine.control import Control, stage
from engine.decisions import Scenario
from engine.errors import InputError
from engine.simulation import is_uncertain

# So that one long simulation holds up no other, and a list does not take over the server.
_AT_ONCE = 2
MOST_FIGURES = 4
# Packed: a few thousand rows.
_MOST_BYTES_READ_HERE = 30_000


class Headlines:
    """Call `fill_in` last on the page, so that nothing is held up."""

    def __init__(self) -> None:
        self._waiting: list[tuple[Version, DeltaGenerator, DeltaGenerator]] = []

    def show(self, version: Version, key: str) -> None:
        with st.container(key=key):
            if (figures := stored_figures(version.headline)) is not None:
                _draw(figures)
            else:
                self._waiting.append((version, waiting := st.empty(), st.container()))
                waiting.caption("Figures to follow…")

    def fill_in(self) -> None:
        running = 0
        for version, waiting, place in self._waiting:
            if running == _AT_ONCE:
                return
            with place:
                try:
                    headline = _worked_out(version.token)
                except InputError as error:
                    waiting.empty()
                    layout.problems(error)
                    continue
                if headline is None:
                    running += 1
                else:
                    waiting.empty()
                    _draw(stored_figures(headline) or [])


def opened(token: str, job: str, label: str = "") -> Workspace | None:
    """A version as its link opens it, or None while a large one is being read in this `job`.

    It is shared between visitors, so it must not be changed.
    """
    if (work := store.RESULTS.get(("version", token))) is not None:
        return work
    if (stored := database.current().stored(token)) is None:
        raise InputError("That version has been deleted.")
    if isinstance(stored.document, bytes) and len(stored.document) > _MOST_BYTES_READ_HERE:
        outcome = jobs.read(job, token, partial(_checked, stored), label)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome
    work = _checked(stored)
    store.RESULTS.put(("version", token), work, len(work.table))
    return work


def _checked(stored: Stored, control: Control | None = None) -> Workspace:
    work = workspace_of(stored.study())
    # This validates the table, which takes longest, and the sheet remembers it.
    work.fingerprint()
    return work


def scenario_of(work: Workspace, name: str) -> Scenario | None:
    """None if its table has problems, or no part has a life."""
    obj = work.sheet.obj
    if obj is None or not obj.tree.can_fail.any():
        return None
    return Scenario(name, obj, settings_of(obj, work.inputs))


def headline_of(scenario: Scenario | None, control: Control | None = None) -> str:
    """The Equipment page's first figures, as the database stores them."""
    figures = []
    # The study's own pages say what it lacks.
    with suppress(InputError):
        if scenario:
            obj, settings = scenario.obj, scenario.settings
            result = results.best(obj, settings, stage(control, 0, 2))
            is_drawn = is_uncertain(obj.tree, settings)
            likely = results.likely(obj, settings, stage(control, 1, 2)) if is_drawn else None
            figures = words.figures(obj, result, likely)[:MOST_FIGURES]
    return json.dumps({__version__: [[f.label, f.value, f.note] for f in figures]})


def stored_figures(headline: str | None) -> list[Figure] | None:
    """None also if another release worked them out: this one may have corrected them."""
    try:
        return [Figure(*figure) for figure in json.loads(headline or "")[__version__]]
    except (ValueError, LookupError, TypeError):
        return None


def _worked_out(token: str) -> str | None:
    reading, name = f"version {token}", f"headline {token}"
    if (version := opened(token, reading)) is None:
        return None
    scenario = scenario_of(version, "")
    work = partial(headline_of, scenario)
    headline = jobs.result(name, token, work, "", about=[scenario]) if scenario else work()
    # A simulation that was refused may succeed another day.
    if headline and (scenario is None or stored_figures(headline)):
        jobs.forget(name)
        jobs.forget(reading)
        with suppress(InputError):
            database.current().keep_headline(token, headline)
    return headline


def _draw(figures: list[Figure]) -> None:
    if figures:
        layout.figures(figures)
    else:
        layout.note("No figures: open it to see what it lacks.")
