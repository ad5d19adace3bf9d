"""Keeps a tab's unsaved work on disk, each piece of work under a name of its own."""

import logging
import secrets
import weakref
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from dashboard.visit import database
from engine.decisions import Study
from engine.errors import InputError

# One thread keeps a tab's drafts in order, and the page does not wait for the disk.
_WRITER = ThreadPoolExecutor(1, "drafts")
_WRITE_WAIT = 10
# By owner and name, the one tab that may write a draft.
_HOLDERS: "weakref.WeakValueDictionary[tuple[str, str], Draft]" = weakref.WeakValueDictionary()


class Draft:
    """`name` is blank until something has been kept. A reloaded tab carries on with its draft; a
    second tab on the same draft starts another with its first change."""

    def __init__(self, owner: str, is_connected: Callable[[], bool], name: str = "") -> None:
        self.owner, self.name, self.fault = owner, name, ""
        self._is_connected = is_connected
        self._writing: Future[None] | None = None
        holder = _HOLDERS.get((owner, name))
        if name and not (holder and holder._is_connected()):
            _HOLDERS[owner, name] = self

    def keep(self, study: Study, based_on: str | None = None) -> None:
        if _HOLDERS.get((self.owner, self.name)) is not self:
            self.name = secrets.token_urlsafe(6)
            _HOLDERS[self.owner, self.name] = self
        elif self._writing:
            self._writing.cancel()
        self._writing = _WRITER.submit(self._write, self.name, study, based_on)

    def release(self) -> None:
        if _HOLDERS.get((self.owner, self.name)) is self:
            del _HOLDERS[self.owner, self.name]

    def _write(self, name: str, study: Study, based_on: str | None) -> None:
        try:
            database.current().save_draft(self.owner, name, study, based_on)
            self.fault = ""
        except InputError as error:
            logging.getLogger(__name__).warning("A draft was not kept: %s", error)
            self.fault = f"A reload would lose your changes. {error}"


def wait_for_writes() -> None:
    """A reload may overtake the last write. Raises TimeoutError."""
    _WRITER.submit(lambda: None).result(_WRITE_WAIT)
