"""Where is that study, and which version is the latest?"""

from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.topics.library import actions, cards, history
from dashboard.topics.library.drafts import drafts_panel
from dashboard.topics.library.headlines import Headlines
from dashboard.visit import database, login, state
from dashboard.visit.storage.entries import Entry, has_words, shown_name
from dashboard.widgets import layout
from dashboard.widgets.markup import plain
from engine.errors import InputError, shorten
from engine.formatting import counted


def _sentence(entries: list[Entry]) -> str:
    if not entries:
        return "No study is here yet. Press Save to add yours."
    own = sum(entry.is_mine for entry in entries)
    studies = counted(len(entries), "study", "studies")
    if own in (0, len(entries)):
        return f"{studies} {'of your own' if own else 'from colleagues'}."
    return f"{studies}: {own:,} of your own, {len(entries) - own:,} from colleagues."


def _who() -> None:
    person = state.visit().owner
    if login.is_required():
        st.text(f"Logged in as {shown_name(person, None)}")
    else:
        name = database.current().typed_name(person)
        key = f"your name {name}"
        actions.name_box(key, name, on_change=actions.attempt, args=(actions.keep_name, key))


def _offer_claim() -> None:
    studies, drafts = state.claimable()
    if studies or drafts:
        found = [counted(studies, "study", "studies")] * bool(studies)
        found += [counted(drafts, "draft")] * bool(drafts)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(plain(f"This browser has {' and '.join(found)} from before the login."))
            help = "The work then follows your login to any browser."
            actions.button("Claim as mine", "claim", state.claim, type="primary", help=help)


def _card(headlines: Headlines, entry: Entry) -> None:
    latest = entry.versions[0]
    number = f"Version {latest.number}" + f" of {entry.newest}" * (latest.number < entry.newest)
    about = f"{'Shared' if entry.is_shared else 'Private'} · {number} {latest.byline}"
    if not entry.is_mine and entry.owner not in ("", latest.author):
        about += f" · Owner: {entry.owner}"
    noted = next((version for version in entry.versions if version.note), latest)
    note = noted.note if noted is latest else f"Version {noted.number}: {noted.note}"
    with cards.card(entry, latest, entry.name, about, shorten(note, 200), headlines):
        actions.menu(entry)
        history.changes_button(entry, latest)


def _list(entries: list[Entry], headlines: Headlines) -> None:
    drafts, sought = database.current().drafts_of(state.visit().owner), ""
    with st.container(horizontal=True, vertical_alignment="center"):
        layout.answer(_sentence(entries))
        if entries or drafts:
            sought = st.text_input(
                "Search", placeholder="Search names, authors and notes", key="library search",
                icon=":material/search:", label_visibility="collapsed", width=320,
            )  # fmt: skip
    _offer_claim()
    found = [entry for entry in entries if entry.matches(sought)]
    if entries and not found:
        layout.note("No study matches that.")
    cards.paged(f"studies with {sought}", found, partial(_card, headlines))
    drafts_panel([draft for draft in drafts if has_words(draft.title, sought)])


if actions.has_just_opened():
    history.leave()
    st.switch_page(layout.OBJECT_PAGE)
st.html(Path(__file__).with_name("library.css"))
with st.container():
    actions.show_fault()
try:
    entries, headlines = state.up_to_date().entries(state.visit().owner), Headlines()
    with st.sidebar:
        _who()
    if entry := history.in_view(entries):
        history.history_view(entry, headlines)
    else:
        _list(entries, headlines)
    headlines.fill_in()
except InputError as error:
    layout.answer("The library cannot be read.")
    layout.problems(error)
