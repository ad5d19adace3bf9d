"""The engine's messages, with the names of columns and settings as the pages show them."""

import re

from engine.model import COLUMNS
from engine.settings import GROUP_REPAIRS, SETTINGS

_LABELS = {n: s.label for n, s in SETTINGS.items()} | {n: c.label for n, c in COLUMNS.items()}
_PHRASES = {
    "group_repair is last, the published rule": f'"{GROUP_REPAIRS["last"]}", the published rule',
    "parts to online": f'parts to "{GROUP_REPAIRS["online"]}"',
    "Give it its hours_cost": 'Say what they cost a year, under "Price, name"',
    "published model": "textbook model",
    "the object": "the equipment",
    "The object": "The equipment",
    "this object": "this equipment",
    "k_of_n": "k of n",
    "min_mtbf": "the least MTBF",
    "min_utilization": "the least availability",
} | {name: f'"{label}"' for name, label in _LABELS.items() if "_" in name}
_PLACE = re.compile(r"(Row |[\d,]+ rows: )(.*?), column (\w+): ", re.DOTALL)
_SETTING = re.compile(r"(\w+): ")
# Beside a row's number, an id that is a number too only confuses.
_NUMERIC_ID = re.compile(r" \([\d.]+\)")
_QUOTED_OR_PHRASE = re.compile(rf'"[^"]*"|\b(?:{"|".join(map(re.escape, _PHRASES))})\b')


def in_plain_words(line: str) -> str:
    """What stands in quotes is the user's own, and stays."""
    place = ""
    if (found := _PLACE.match(line)) and found[3] in _LABELS:
        rows = "row" if found[1] == "Row " else "rows"
        place = f"{_LABELS[found[3]]} in {rows} {_NUMERIC_ID.sub('', found[2])}: "
    elif (found := _SETTING.match(line)) and found[1] in _LABELS:
        place = f"{_LABELS[found[1]]}: "
    message = line[found.end() :] if found and place else line
    return place + _QUOTED_OR_PHRASE.sub(lambda word: _PHRASES.get(word[0], word[0]), message)


def label_for(name: str) -> str:
    """Of a column or a setting."""
    return _LABELS.get(name, name)
