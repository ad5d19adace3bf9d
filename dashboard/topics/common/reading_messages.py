"""The reader's problems and guesses, as a page shows them."""

import re
from collections.abc import Iterable

import streamlit as st

from dashboard.widgets.markup import plain
from dashboard.widgets.plain_words import in_plain_words
from engine.errors import InputError, describe

# The page has a control for whatever a message offers as a flag.
_FLAG = re.compile(r", as with --.*?(?=\.$)")


def show_problems(problems: InputError | Iterable[str]) -> None:
    lines = (
        describe(problems.problems, most_rows=8) if isinstance(problems, InputError) else problems
    )
    st.error(_bullets(lines))


def show_guesses(guesses: Iterable[str]) -> None:
    if text := _bullets(guesses):
        st.info(text)


def without_flags(lines: Iterable[str]) -> list[str]:
    return [_FLAG.sub("", line) for line in lines]


def _bullets(lines: Iterable[str], most: int = 20) -> str:
    shown = [plain(in_plain_words(line)) for line in without_flags(lines)]
    if len(shown) > most:
        shown[most:] = [f"and {len(shown) - most:,} more"]
    return shown[0] if len(shown) == 1 else "\n".join(f"- {line}" for line in shown)
