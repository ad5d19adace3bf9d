"""The visitor's workspace, and its ties to the address bar, their drafts and a saved study.

The address is `?study=TOKEN` or `?sample=NAME` while the work equals one of those, and
`?draft=NAME` once it has changed. A draft is found only together with the visitor's cookie or
login, so its address is safe to leak.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import islice

import streamlit as st

from dashboard.visit import connection, database, drafts, login
from dashboard.visit.cookie import browser_id
from dashboard.visit.drafts import Draft
from dashboard.visit.storage.documents import Damaged
from dashboard.visit.storage.entries import Entry, Version
from dashboard.visit.workspace import Workspace, workspace_of
from engine.decisions import Study
from engine.errors import InputError, quoted
from engine.model import COLUMNS
from engine.tables import load
from sample_objects import FIRST_SAMPLE, SAMPLES

_NO_STUDY = "No study has this link. Its owner deleted it, or the link was cut short."
_NO_DRAFT = (
    "That address was an unsaved draft, which has expired or is somebody else's. "
    "To share work, press Save and send the link that it gives."
)
_CLAIM = "This browser has work from before the login. The Library page lets you claim it."


@dataclass
class Visit:
    workspace: Workspace
    owner: str
    is_connected: Callable[[], bool] = lambda: True
    notice: str = ""
    # The address of the study or sample last opened or made, and the work's fingerprint then.
    origin: tuple[dict[str, str], object] | None = None
    draft: Draft = field(init=False)
    # By lineage, the token of the version that the work started from or was last saved as.
    _bases: dict[int, str | None] = field(default_factory=dict)
    _entry: Entry | None = None
    _kept: object = None
    _lineage: int = 0
    _shown: tuple[object, tuple[str, ...]] = (None, ())
    # A run that is ending must not write its older state over that of the next.
    _keeping: threading.Lock = field(default_factory=threading.Lock)

    def __post_init__(self) -> None:
        self.draft = Draft(self.owner, self.is_connected)
        self.follow()

    @property
    def address(self) -> dict[str, str]:
        if self.origin and self.origin[1] == self.workspace.fingerprint():
            return self.origin[0]
        return {"draft": self.draft.name} if self.draft.name else {}

    @property
    def saved_token(self) -> str | None:
        """The saved study that the present work equals, if any."""
        return self.address.get("study")

    @property
    def based_on(self) -> str | None:
        return self._bases.get(self.workspace.lineage)

    def entry(self) -> Entry | None:
        """The study that the work is based on. While the file is busy, as it was last seen."""
        if (token := self.based_on) is None:
            return None
        known = self._entry if self._entry and self._entry.version(token) else None
        try:
            db = database.current()
            self._entry = db.entry(self.owner, token, 0) if known else db.entry(self.owner, token)
        except InputError:
            return known
        return self._entry

    def notices_on(self, page: str) -> tuple[str, ...]:
        """They stay until the visitor moves on, since a job that ends runs the page again."""
        work, here = self.workspace, (page, self.workspace.fingerprint())
        if fresh := tuple(filter(None, (self.notice, *work.notices))):
            self._shown, self.notice, work.notices = (here, fresh), "", ()
        elif self._shown[0] != here:
            self._shown = None, ()
        return self._shown[1] + (() if page in ("", "object") else self._open_question())

    def drop_notices(self) -> None:
        self._shown = None, ()

    def _open_question(self) -> tuple[str, ...]:
        """The Equipment page asks it; the others must not pass over it in silence."""
        return tuple(
            f"{COLUMNS[name].label} in row {place + 1}: {quoted(doubt.text)} is taken as "
            f"{doubt.taken}. Say on the Equipment page whether you mean {doubt.other}."
            for (place, name), doubt in islice(self.workspace.sheet.doubts.items(), 1)
        )

    def follow(self, draft: str = "", **address: str) -> None:
        """The work is now what is stored as this draft, or at this address."""
        self.draft.release()
        self.draft = Draft(self.owner, self.is_connected, draft)
        self._kept, self._lineage = self.workspace.fingerprint(), self.workspace.lineage
        self.origin = (address, self._kept) if address else None
        if draft:
            with suppress(InputError):
                token, is_same = database.current().base_of_draft(self.owner, draft)
                self._bases[self._lineage] = token
                self.origin = ({"study": token}, self._kept) if token and is_same else None
        elif "study" in address:
            self._bases[self._lineage] = address["study"]

    def save(self, into: Entry | str, note: str = "", *, shared: bool = False) -> None:
        """As the next version of a study, or as a new study of this name."""
        db, work = database.current(), self.workspace
        study = replace(work.to_study(), title=into if isinstance(into, str) else into.name)
        if isinstance(into, str):
            token = db.save_study(self.owner, study, note, shared=shared)
        else:
            token = db.save_version(self.owner, into.id, study, note, self.based_on)
        work.title, self._bases[work.lineage] = study.title, token
        self.origin = {"study": token}, work.fingerprint()
        self.keep_draft(even_unchanged=True)
        self.catch_up()

    def catch_up(self) -> None:
        """With the work's study, which may have got another name or have been deleted."""
        if not (token := self.based_on):
            return
        if not (entry := database.current().entry(self.owner, token)):
            self._bases[self.workspace.lineage] = self.origin = None
            self.keep_draft(even_unchanged=True)
        elif entry.may_revise and self.saved_token == token:
            self.workspace.title = entry.name
            self._kept = self.workspace.fingerprint()
            self.origin = {"study": token}, self._kept

    def keep_draft(self, *, even_unchanged: bool = False) -> None:
        """Makes no Streamlit call, so it can follow a page that stopped early."""
        with self._keeping:
            if self.workspace.lineage != self._lineage:
                self.follow()
                even_unchanged = True
            fingerprint = self.workspace.fingerprint()
            if fingerprint != self._kept or even_unchanged:
                self._kept = fingerprint
                # One that equals a saved version is known by having the same bytes.
                study = self.workspace.to_study(whole=self.saved_token is not None)
                self.draft.keep(study, self.based_on)


def begin_run() -> Visit:
    """A tab that reconnects under another login starts afresh."""
    if (person := login.person()) and person != visit().owner:
        st.session_state.clear()
    return visit()


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive()
    return st.session_state["visit"]


def workspace() -> Workspace:
    return visit().workspace


def open_sample(name: str) -> None:
    _open(_sample(name), sample=name)


def open_listed(listed: database.Listed) -> None:
    address = {"draft" if listed.is_draft else "study": listed.token}
    study = stored(listed)
    _open(study if listed.is_draft else replace(study, title=listed.title), **address)


def open_version(entry: Entry, version: Version) -> None:
    open_listed(database.Listed(version.token, entry.name, version.saved_at))


def stored(listed: database.Listed) -> Study:
    db = database.current()
    study = (
        db.open_draft(visit().owner, listed.token)
        if listed.is_draft
        else db.open_study(listed.token)
    )
    if study is None:
        raise InputError("That has been deleted, or has expired.")
    return study


def own_work() -> list[database.Listed]:
    """The studies and drafts that this visitor may list, the latest first."""
    return up_to_date().work_of(visit().owner)


def up_to_date() -> database.Database:
    """The database, once it holds the present work's draft."""
    visit().keep_draft()
    with suppress(TimeoutError):
        drafts.wait_for_writes()
    return database.current()


def claimable() -> tuple[int, int]:
    """How many studies and drafts this browser stored before there was a login."""
    return database.current().claimable(browser_id()) if login.is_required() else (0, 0)


def claim() -> None:
    database.current().claim(browser_id(), visit().owner)
    visit().drop_notices()


def is_open(listed: database.Listed) -> bool:
    return listed.token in (visit().saved_token, visit().draft.name)


def show_address() -> None:
    if st.query_params.to_dict() != (wanted := visit().address):
        st.query_params.from_dict(wanted)


def _open(study: Study, /, **address: str) -> None:
    here = visit()
    here.keep_draft()
    here.workspace.open_study(study)
    here.follow(**address)


@cache
def _sample(name: str) -> Study:
    sample = SAMPLES[name]
    return Study(sample.title, load(sample.path).table, inputs=sample.inputs)


def _arrive() -> Visit:
    person, notices = login.person(), list[str]()
    if login.is_required() and not person:
        st.stop()
    owner = person or browser_id()
    token, draft, sample = (st.query_params.get(key) for key in ("study", "draft", "sample"))
    found = None
    try:
        if sample in SAMPLES:
            found = _sample(sample), {"sample": sample}
        else:
            found = _linked(owner, token, notices) if token else _resumed(owner, draft, notices)
    except (InputError, TimeoutError) as error:
        notices += [str(error)] if token or draft else []
    if found is None:
        notices += ["A sample is shown instead."] if notices else []
        with suppress(InputError):
            notices += [_CLAIM] if any(claimable()) else []
        found = _sample(FIRST_SAMPLE), {}
    here = Visit(workspace_of(found[0]), owner, connection.probe())
    here.follow(**found[1])
    if entry := here.entry():
        notices.append(entry.on_newer(here.based_on))
        with suppress(InputError):
            here.catch_up()
    here.notice = " ".join(notices).strip()
    return here


def _linked(owner: str, token: str, notices: list[str]) -> tuple[Study, dict[str, str]] | None:
    db = database.current()
    if study := db.open_study(token):
        # The link must open also where nothing else can be read or written.
        with suppress(InputError):
            if (entry := db.entry(owner, token)) and not entry.may_revise:
                db.remember_link(owner, token)
        return study, {"study": token}
    notices.append(_NO_STUDY)
    if db.has_lost_studies:
        notices.append("Or it was lost when the server's database was damaged: ask for the backup.")
    return None


def _resumed(
    owner: str, name: str | None, notices: list[str]
) -> tuple[Study, dict[str, str]] | None:
    drafts.wait_for_writes()
    db = database.current()
    wanted = name or db.latest_draft(owner)
    try:
        study = db.open_draft(owner, wanted) if wanted else None
    except Damaged as damage:
        notices.append(str(damage))
        return _resumed(owner, None, notices) if damage.set_aside else None
    if study is None or wanted is None:
        notices += [_NO_DRAFT] if name else []
        return None
    notices += ["Your latest other draft is shown instead."] if notices else []
    return study, {"draft": wanted}
