"""One study: what changed between two of its versions, and all of them."""

from functools import partial

import streamlit as st

from dashboard.topics.common.ranges import Later
from dashboard.topics.common.words import assumptions, in_a_line
from dashboard.topics.compare import words
from dashboard.topics.library import actions, cards
from dashboard.topics.library.changes import changes_between
from dashboard.topics.library.headlines import MOST_FIGURES, Headlines, opened, scenario_of
from dashboard.visit import database, state
from dashboard.visit.storage.entries import Entry, Version
from dashboard.visit.workspace import Workspace
from dashboard.widgets import grids, layout
from dashboard.widgets.markup import plain
from dashboard.work import jobs
from engine.decisions import Comparison, any_uncertain, identity
from engine.errors import InputError, shorten

_IN_VIEW = "library study in view"
_MOST_SENTENCES = 12


def in_view(entries: list[Entry]) -> Entry | None:
    wanted = st.session_state.get(_IN_VIEW)
    # A widget's value goes with its page, so whoever comes back from another gets the list.
    if f"From {wanted}" not in st.session_state:
        return None
    return next((e for e in entries if e.id == wanted and len(e.versions) > 1), None)


def leave() -> None:
    st.session_state.pop(_IN_VIEW, None)


def changes_button(entry: Entry, version: Version) -> None:
    """Sets a version against the one that it was made from, or else the one before."""
    earlier = [other.number for other in entry.versions if other.number < version.number]
    if earlier:
        start = version.made_from if version.made_from in earlier else earlier[0]
        chosen = {_IN_VIEW: entry.id, f"From {entry.id}": start, f"To {entry.id}": version.number}
        key = f"changes {entry.id} {version.number}"
        st.button("What changed", key=key, on_click=st.session_state.update, args=(chosen,))


def history_view(entry: Entry, headlines: Headlines) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("All studies", icon=":material/arrow_back:", type="tertiary", on_click=leave)
        st.markdown(f"**{plain(shorten(entry.name))}**", width="stretch")
        with st.container(horizontal=True, wrap=False, width="content", gap="xsmall"):
            old, new = _choice(entry, "From", 1), _choice(entry, "To", 0)
    later = before = after = None
    head, listed = st.container(), st.container()
    try:
        with head:
            before = opened(old.token, "older version", f"Reading version {old.number}")
            after = opened(new.token, "newer version", f"Reading version {new.number}")
        if before and after:
            with listed:
                _changes(old, new, before, after)
    except InputError as error:
        with head:
            layout.answer("These two versions cannot be compared.")
            layout.problems(error)
    layout.heading("Versions")
    cards.paged(f"versions of {entry.id}", entry.versions, partial(_card, entry, headlines))
    if before and after:
        with head:
            later = _effect(old, new, before, after)
    if later:
        later.wait()


def _choice(entry: Entry, label: str, place: int) -> Version:
    by_number, key = {v.number: v for v in entry.versions}, f"{label} {entry.id}"
    if st.session_state.get(key) not in by_number:
        st.session_state[key] = entry.versions[place].number
    number = st.selectbox(
        label, by_number, format_func=lambda n: f"{label} version {n}", key=key, width=180,
        label_visibility="collapsed",
    )  # fmt: skip
    return by_number[number]


def _changes(old: Version, new: Version, before: Workspace, after: Workspace) -> None:
    layout.heading("What changed")
    both = [scenario for work in (before, after) if (scenario := scenario_of(work, ""))]
    changes = jobs.result(
        "version changes", (old.token, new.token), partial(changes_between, before, after),
        "Looking for changes", simulates=False, about=both,
    )  # fmt: skip
    if changes is None:
        return
    lines = changes.sentences or ("Nothing.",)
    st.markdown("\n".join(f"- {plain(line)}" for line in lines[:_MOST_SENTENCES]))
    rest = lines[_MOST_SENTENCES:]
    label = f"{len(rest):,} more, and every changed cell" if rest else "Every changed cell"
    if (rest or len(changes.cells)) and (folded := layout.folded(label)):
        with folded:
            st.markdown("\n".join(f"- {plain(line)}" for line in rest))
            grids.show("Changed cells", changes.cells)


def _effect(
    old: Version, new: Version, before: Workspace, after: Workspace
) -> Later[Comparison] | None:
    first = scenario_of(before, f"Version {old.number}")
    second = scenario_of(after, f"Version {new.number}")
    if first is None or second is None:
        number = (new if first else old).number
        layout.answer(f"Version {number} has no figures to compare. Open it to see what it lacks.")
        return None
    if identity(first) == identity(second):
        layout.answer("The figures are the same: they rest on the same equipment and settings.")
        return None
    both, key, top = [first, second], (old.token, new.token, first.name), st.container()
    work = partial(words.compared, both)
    comparison = jobs.result("versions", key, work, "Comparing", about=both)
    if comparison is None:
        with top:
            layout.answer("There are no figures yet.")
        return None
    is_drawn = any_uncertain(both)
    later = Later("versions ranges", key, partial(work, ranges=True), wanted=is_drawn, about=both)

    def draw(drawn: Comparison | None) -> None:
        shown, pending = drawn or comparison, is_drawn and not drawn
        layout.answer(words.sentence(shown, 1, pending))
        layout.figures(words.figures(shown, 1, pending)[:MOST_FIGURES])

    later.show(draw)
    cautions = words.cautions(both, comparison, 1, can_invest=False)
    terms = [second.name, *assumptions(second.obj, second.settings, comparison.method)]
    layout.basis(in_a_line(terms), cautions, words.method_note(comparison))
    return later


def _card(entry: Entry, headlines: Headlines, version: Version) -> None:
    about = f"Saved {version.byline}"
    if entry.passed_over(version):
        about += f" · made from version {version.made_from}, without the changes in between"
    with cards.card(entry, version, f"Version {version.number}", about, version.note, headlines):
        if entry.is_mine and version.is_mine:
            key = f"delete {entry.id} {version.number}"
            with st.popover("Delete", type="tertiary", key=f"{key} menu"):
                delete, owner = database.current().delete_version, state.visit().owner
                label = "Delete this version, and break its link"
                actions.button(label, key, delete, owner, version.token)
        changes_button(entry, version)
