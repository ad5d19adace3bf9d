import pytest

from dashboard.running.board import BOARD
from dashboard.visit import database


@pytest.fixture(scope="module")
def board():
    """Its children serve a whole module, since each takes seconds to start."""
    yield BOARD
    BOARD.close()


@pytest.fixture
def db(board, tmp_path, monkeypatch):
    """The database of the app in this process."""
    monkeypatch.setattr(database, "_in_use", [])
    yield database.use_folder(tmp_path)
    for job in board.jobs():
        for watcher in list(job.watchers):
            board.leave(job, watcher)
