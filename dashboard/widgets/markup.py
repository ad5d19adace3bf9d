"""Keeps users' text from being read as Markdown."""

import re

# No more than can mean something: screen readers get a label with its backslashes.
_MARKS = re.compile(r"[!#$&*:<>@\[-`{-~]|^[-+=]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)])")
# Streamlit finds links, emoji, icons and arrows after undoing escapes; a word joiner hides them.
_FOUND_LATER = re.compile(r":(?=[\w/+-])|www(?=\.)|@|[<>~-](?=[-=>])", re.IGNORECASE)


def plain(text: object) -> str:
    """Markdown that shows exactly `text`, on one line."""
    line = _FOUND_LATER.sub(lambda found: found[0] + "\u2060", " ".join(str(text).split()))
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKS.sub(r"\\\g<0>", line))
