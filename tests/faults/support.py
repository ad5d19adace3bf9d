"""The inputs that once did harm."""

from pathlib import Path

import engine
from engine.decisions import Study
from tests.support import eventually


def given(name):
    return (Path(__file__).parent / "inputs" / name).read_bytes()


def study_of(name):
    return Study(name, engine.load(given(name)).table)


def upload(app, name, data=None, where=None, state=()):
    """Waits for the reading. AppTest forgets the open tab, which `state` can put back."""

    def is_read():
        for key in state:
            app.session_state[key] = state[key]
        return not any("Reading" in bar.proto.text for bar in app.run().get("progress"))

    (app if where is None else where).file_uploader[0].upload(name, data or given(name))
    eventually(is_read)
    assert not app.exception, app.exception[0].stack_trace
    return app
