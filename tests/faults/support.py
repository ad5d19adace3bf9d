"""The inputs that once did harm."""

from pathlib import Path

import engine
from engine.decisions import Study


def given(name):
    return (Path(__file__).parent / "inputs" / name).read_bytes()


def study_of(name):
    return Study(name, engine.load(given(name)).table)


def upload(app, name, data=None):
    app.file_uploader[0].upload(name, data or given(name)).run()
    assert not app.exception, app.exception[0].stack_trace
    return app
