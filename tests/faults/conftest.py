import pytest

from dashboard.running.board import BOARD
from dashboard.visit import database


@pytest.fixture
def db(tmp_path, monkeypatch):
    """The database of the app in this process."""
    monkeypatch.setattr(database, "_in_use", [])
    yield database.use_folder(tmp_path)
    BOARD.close()
