"""What a person means by the text in a box. A program's plain numbers never come this way."""

import math
from contextlib import suppress

from engine.editing import Doubt, doubtful_hours, doubtful_point, worked_out
from engine.errors import InputError, Problem, quoted
from engine.model import HOURS_PER_YEAR, split_unit
from engine.setting_kinds import Setting

# A bare time up to so many hours is in doubt where the usual one is so many times longer.
_FEW_HOURS = 100


def meant(text: str, name: str, *, usual_hours: float = 0, is_share: bool = False) -> str:
    """The text for the engine's checks. Raises InputError if it can be read in two ways."""
    text, bare = worked_out(text.strip()), math.nan
    with suppress(ValueError):
        value, unit = split_unit(text)
        bare = math.nan if unit else value
    if is_share:
        doubt = Doubt(text, "1%", "100%") if bare == 1 else None
        text += "%" * (bare > 1)
    elif not (doubt := doubtful_point(text)) and 0 < bare <= min(
        _FEW_HOURS, usual_hours / _FEW_HOURS
    ):
        doubt = doubtful_hours(text, HOURS_PER_YEAR / (12 if usual_hours < HOURS_PER_YEAR else 1))
    if doubt:
        message = f"{quoted(text)} can be read in two ways. Write {doubt.other} or {doubt.taken}."
        raise InputError(Problem(message, name))
    return text


def meant_for(setting: Setting, text: str) -> str:
    if setting.kind not in ("count", "number", "duration"):
        return text
    return meant(text, setting.name, usual_hours=setting.usual_hours, is_share=setting.is_share)
