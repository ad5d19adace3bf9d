"""A tree spelt out in each row's path or code, as in "Winch/Drum" or "W1-CW-P1"."""

from dataclasses import dataclass

from engine.model import TOP
from engine.tables.recognition.draft import Draft
from engine.tables.recognition.words import words_of

_SLASHES = ("/", "\\", ">", "::", "|")
_SEPARATORS = (*_SLASHES, "-", ".")
_TELLING = "path hierarchy breadcrumb location loc floc tplnr"


@dataclass(frozen=True)
class Paths:
    header: str
    texts: list[str]
    separator: str
    parents: list[int]

    @property
    def nested(self) -> int:
        return len(self.parents) - self.parents.count(TOP)

    @property
    def is_telling(self) -> bool:
        """Part numbers have dashes too, and "A-1-2" need not lie in "A-1"."""
        is_usual = self.separator in _SLASHES and 2 * self.nested >= len(self.texts)
        return is_usual or words_of(self.header).any(_TELLING)


def find_paths(draft: Draft) -> Paths | None:
    columns = {draft.header(n): draft.cells[n] for n in ("id", "name") if n in draft.cells}
    first = next(iter(draft.found.columns))
    columns |= {h: c for h, c in draft.own.items() if h == first or words_of(h).any(_TELLING)}
    for header, texts in columns.items():
        text = "\n".join(texts)
        separators = [separator for separator in _SEPARATORS if separator in text]
        places = {own: place for place, own in enumerate(texts)} if separators else {}
        if len(places) < len(texts) or "" in places:
            continue
        for separator in separators:
            above = (own.rpartition(separator)[0].rstrip() for own in texts)
            paths = Paths(header, texts, separator, [places.get(own, TOP) for own in above])
            if 3 * paths.nested >= len(texts):
                return paths
    return None
