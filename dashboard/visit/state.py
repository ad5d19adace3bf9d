"""The visitor's workspace, and its ties to the address bar, their draft and a saved study.

The address is `?study=TOKEN` while the work equals a saved study, and `?draft=TAB` once it has
changed. A draft is found only together with the visitor's cookie, so its address is safe to leak.
"""

import logging
import secrets
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache

import streamlit as st

from dashboard.visit import database
from dashboard.visit.cookie import visitor_id
from dashboard.visit.workspace import Workspace, workspace_of
from engine.decisions import Study, read_study
from engine.errors import InputError
from engine.tables import load
from sample_objects import SAMPLES

_FIRST_SAMPLE = "hierarchy"
# One thread keeps a tab's drafts in order, and the page does not wait for the disk.
_DRAFT_WRITER = ThreadPoolExecutor(1, "drafts")
_WRITE_WAIT = 10


@dataclass
class Visit:
    workspace: Workspace
    owner: str
    tab: str = field(default_factory=lambda: secrets.token_urlsafe(6))
    notice: str = ""
    # The saved study that was last opened or made, with the work's fingerprint at that time.
    study: tuple[str, object] | None = None
    has_draft: bool = False
    draft_fault: str = ""
    _kept: object = None
    _writing: Future[None] | None = None

    def __post_init__(self) -> None:
        self._kept = self.workspace.fingerprint()

    @property
    def saved_token(self) -> str | None:
        """The saved study that the present work equals, if any."""
        if self.study and self.study[1] == self.workspace.fingerprint():
            return self.study[0]
        return None

    def save(self) -> None:
        token = database.current().save_study(self.owner, self.workspace.to_study())
        self.study = token, self.workspace.fingerprint()

    def keep_draft(self, *, even_unchanged: bool = False) -> None:
        """Makes no Streamlit call, so it can follow a page that stopped early."""
        fingerprint = self.workspace.fingerprint()
        if fingerprint != self._kept or even_unchanged:
            self._kept, self.has_draft = fingerprint, True
            if self._writing:
                self._writing.cancel()
            self._writing = _DRAFT_WRITER.submit(self._write_draft, self.workspace.to_study())

    def _write_draft(self, study: Study) -> None:
        try:
            database.current().save_draft(self.owner, self.tab, study)
            self.draft_fault = ""
        except InputError as error:
            logging.getLogger(__name__).warning("A draft was not kept: %s", error)
            self.draft_fault = f"A reload would lose your changes. {error}"


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive()
    return st.session_state["visit"]


def workspace() -> Workspace:
    return visit().workspace


def open_sample(name: str) -> None:
    sample = _sample(name)
    workspace().open(sample.title, sample.table, sample.inputs)


def open_study_file(data: bytes) -> None:
    """Raises InputError, and then changes nothing."""
    workspace().open_study(read_study(data))


def show_address() -> None:
    here = visit()
    token = here.saved_token
    wanted = {"study": token} if token else {"draft": here.tab} if here.has_draft else {}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


@cache
def _sample(name: str) -> Study:
    sample = SAMPLES[name]
    return Study(sample.title, load(sample.path).table, inputs=sample.inputs)


def _arrive() -> Visit:
    owner, notices = visitor_id(), list[str]()
    token, tab = st.query_params.get("study"), st.query_params.get("draft")
    found = None
    try:
        found = _linked(owner, token, notices) if token else _resumed(owner, tab, notices)
    except (InputError, TimeoutError) as error:
        notices += [str(error)] if token or tab else []
    if found is None:
        notices += ["The published sample is shown instead."] if notices else []
        found = Visit(workspace_of(_sample(_FIRST_SAMPLE)), owner)
    found.notice = " ".join(notices)
    return found


def _linked(owner: str, token: str, notices: list[str]) -> Visit | None:
    if study := database.current().open_study(token):
        work = workspace_of(study)
        return Visit(work, owner, study=(token, work.fingerprint()))
    notices.append("No study has this link. Its owner deleted it, or the link was cut short.")
    if database.current().has_lost_studies:
        notices.append("Or it was lost when the server's database was damaged: ask for the backup.")
    return None


def _resumed(owner: str, tab: str | None, notices: list[str]) -> Visit | None:
    # A reload may overtake the last write.
    _DRAFT_WRITER.submit(lambda: None).result(_WRITE_WAIT)
    try:
        study = database.current().open_draft(owner, tab)
    except database.Damaged as damage:
        notices.append(str(damage))
        return _resumed(owner, None, notices) if damage.set_aside else None
    if study is None:
        if tab:
            notices.append(
                "That address was an unsaved draft, which has expired or is somebody else's. "
                "To share work, press Save and send the link that it gives."
            )
        return None
    notices += ["Your latest other draft is shown instead."] if notices else []
    # A new tab id, so that a duplicated tab cannot overwrite the other's draft.
    resumed = Visit(workspace_of(study), owner)
    resumed.keep_draft(even_unchanged=True)
    return resumed
