"""An unused column, and an idea of what it may be."""

from dataclasses import dataclass

from engine.tables.files.table_finding import Found
from engine.tables.recognition.headers import Meaning
from engine.tables.recognition.meanings import Meanings
from engine.tables.recognition.questions import Answer
from engine.tables.recognition.wordings import WORDED_RANK, Trust, worded
from engine.tables.recognition.words import words_of


@dataclass(frozen=True)
class Suspicion:
    """`why` completes "The column is not used". A `trust` above POSSIBLE lets it be used."""

    meaning: Meaning
    why: str
    trust: Trust = Trust.POSSIBLE
    answers: tuple[str | Answer, ...] = ()


class Suspect:
    def __init__(self, found: Found, meanings: Meanings, header: str) -> None:
        self.found, self.meanings, self.header = found, meanings, header
        self.cells, self.words = found.columns[header], words_of(found.repeats.get(header, header))
        unit = f" [{found.units[header]}]" if header in found.units else ""
        self.worded = worded(found.repeats.get(header, header) + unit, meanings.language)
        self.name = self.worded.meaning.name if self.worded else ""
        headers = list(found.columns)
        self.before = headers[headers.index(header) - 1] if header != headers[0] else ""

    def lacks(self, *names: str) -> bool:
        return not any(map(self.meanings.header_for, names))

    def column(self, name: str) -> list[str]:
        return self.found.columns.get(self.meanings.header_for(name) or "", [])


def suspected(target: str, why: str, sure: bool = False, *answers: str | Answer) -> Suspicion:
    trust = Trust.SURE if sure else Trust.POSSIBLE
    return Suspicion(Meaning(target, rank=WORDED_RANK), why, trust, answers)
