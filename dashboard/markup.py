"""Keeps users' text from being read as Markdown."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji, icons and arrows after undoing escapes; a word joiner hides them.
_FOUND_LATER = re.compile(r":(?=[\w/+-])|www(?=\.)|@|[<>~-](?=[-=>])", re.IGNORECASE)


def plain(text: object) -> str:
    """Markdown that shows exactly `text`, on one line."""
    line = _FOUND_LATER.sub(lambda found: found[0] + "\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\1", line)
