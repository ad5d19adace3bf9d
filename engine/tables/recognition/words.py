"""A header as a row of words: the one matcher of objects and field data.

A family is its words with spaces between, and a pattern is a regular expression over whole words.
In both, * stands for any ending.
"""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import TypeVar

from engine.model import plain_characters

T = TypeVar("T")

_WORD = re.compile(
    r"[#%]|\d+|[A-Z]+(?=[A-Z](?:[a-z]{2}|[a-rt-z]))|[^\W\d_]+?(?:(?<=[a-z])(?=[A-Z])|(?![^\W\d_]))"
)
_SIGNS = {"#": "no", "%": "percent"}
LONGEST = 120

THING = (
    "item items part parts component components comp cmp subcomponent element equipment equip eq "
    "eqpt asset assets object obj material device hardware hw unit module assembly assy "
    "subassembly sub lru sru machine article product node block functional func funct location "
    "loc floc technical child элемент* компонент* детал* издели* оборудован* объект* узл* узел "
    "елемент* вироб* виріб обладнан* вузл* вузол"
)
KEY = (
    "id ids no nr num number code tag key ref identifier identification pn sku assetnum itemnum "
    "equnr tplnr idnrk matnr код номер"
)
USAGE = "cycle cycles km kilomet* mile miles demand demands starts operations revolutions цикл* км"
REMARK = "remark* comment* note notes memo примечан* коммент* примітк* комент*"


class Words:
    """`spans` gives each word's place in `text`, and `joined` has them with spaces between."""

    def __init__(self, header: str) -> None:
        self.text = plain_characters(header[:LONGEST])
        matches = list(_WORD.finditer(self.text))
        self.spans = [match.span() for match in matches]
        self.all = [_SIGNS.get(m[0], m[0].casefold().replace("ё", "е")) for m in matches]
        self.joined = " ".join(self.all)

    def any(self, family: str) -> bool:
        return any(is_of(word, family) for word in self.all)

    def only(self, family: str) -> bool:
        return bool(self.all) and all(is_of(word, family) for word in self.all)

    def say(self, pattern: str) -> bool:
        return bool(phrases(pattern).search(self.joined))

    def openings(self, names: Mapping[str, T]) -> list[tuple[T, str]]:
        """Each of `names` that it starts with, the longest first, with the text that follows."""
        ends = reversed(range(len(self.all)))
        keys = (("".join(self.all[: last + 1]), self.spans[last][1]) for last in ends)
        return [(names[key], self.text[end:]) for key, end in keys if key in names]

    def endings(self) -> list[str]:
        """The text after each of its words, the whole text first."""
        return [self.text, *(self.text[end:] for _, end in self.spans)]


@lru_cache(maxsize=5000)
def words_of(header: str) -> Words:
    return Words(header)


def key_of(header: str) -> str:
    """Equal for headers that differ only in case, spaces and punctuation."""
    folded = plain_characters(header).casefold().replace("ё", "е").replace("#", "no")
    return re.sub(r"[\W_]", "", folded)


@cache
def phrases(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern.replace('*', '[^ ]*')})\b")


def is_of(word: str, family: str) -> bool:
    whole, stems = _members(family)
    return word in whole or word.startswith(stems)


@cache
def _members(family: str) -> tuple[frozenset[str], tuple[str, ...]]:
    words = family.split()
    return frozenset(words), tuple(word[:-1] for word in words if word.endswith("*"))
