"""Keeps a CSV cell from being run as a formula."""

import re

# Excel runs a CSV cell that starts like a formula. An apostrophe in front keeps it text, and
# text that already has such apostrophes gets one more, so that reading can take exactly one off.
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-]\d+\.?\d*(?:[eE][+-]?\d+)?", re.ASCII)


def guarded(text: str) -> str:
    risky = _LIKE_A_FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text)
    return f"'{text}" if risky else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _LIKE_A_FORMULA.match(text) else text
