"""A header as a row of words, and the families of words that say what a column is about.

A family is its words with spaces between; a word that ends in * stands for all that start so.
"""

import re
from functools import cache, lru_cache

from engine.model import plain_characters

_WORD = re.compile(r"[#%]|[A-Z]+(?=[A-Z][a-z]{2})|[A-Z]+s?(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_]+")
_SIGNS = {"#": "no", "%": "percent"}
_LONGEST = 120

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
# These leave a header's meaning as it is.
NEUTRAL = (
    f"{THING} the of a an in for each by from bom vendor vendors supplier manufacturer mfr mfg oem "
    "datasheet data sheet catalog catalogue handbook generic field observed measured actual "
    "predicted prediction estimated estimate est expected assumed calculated calc computed "
    "adjusted rated nominal typical typ mean average avg best point value values used installed "
    "fitted quoted stated active corrective single weibull расчетн* средн* паспортн* середн* "
    "розрахунков*"
)
# These make it a bound, a goal, a sum or a part of the thing that the header names.
CONTRARY = (
    "total totals system overall cumulative sum extended ext lower upper low high minimum max "
    "maximum worst median sd std stdev deviation error confidence bound limit target goal "
    "required requirement allocated allocation budget dormant storage standby dangerous safe "
    "detected undetected du dd su contribution percent share rank base basic old previous prior "
    "source basis note notes comment comments factor multiplier preventive planned scheduled pm "
    "суммарн* общ* сумарн* загальн* нижн* верхн*"
)
USAGE = "cycle cycles km kilomet* mile miles demand demands starts operations revolutions цикл* км"
REMARK = "remark* comment* note notes memo примечан* коммент* примітк* комент*"


class Words:
    """`spans` gives each word's place in `text`."""

    def __init__(self, header: str) -> None:
        self.text = plain_characters(header[:_LONGEST])
        matches = list(_WORD.finditer(self.text))
        self.spans = [match.span() for match in matches]
        self.all = [_SIGNS.get(m[0], m[0].casefold().replace("ё", "е")) for m in matches]

    def any(self, family: str) -> bool:
        return any(is_of(word, family) for word in self.all)

    def only(self, family: str) -> bool:
        return bool(self.all) and all(is_of(word, family) for word in self.all)

    def say(self, pattern: str) -> bool:
        """Whether whole words in a row match this regular expression."""
        return bool(re.search(rf"\b(?:{pattern})\b", " ".join(self.all)))


@lru_cache(maxsize=5000)
def words_of(header: str) -> Words:
    return Words(header)


def is_of(word: str, family: str) -> bool:
    whole, stems = _members(family)
    return word in whole or word.startswith(stems)


@cache
def _members(family: str) -> tuple[frozenset[str], tuple[str, ...]]:
    words = family.split()
    return frozenset(words), tuple(word[:-1] for word in words if word.endswith("*"))
