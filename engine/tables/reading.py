"""From a file to a validated object."""

import io
from pathlib import Path

import pandas as pd

from engine.model.equipment import Equipment
from engine.model.table import make_table
from engine.model.validation import validate


def load(source: str | Path | bytes) -> Equipment:
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    frame = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False)
    return validate(make_table({header: frame[header].tolist() for header in frame}))
