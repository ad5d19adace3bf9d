"""What a child makes of an uploaded file. All that takes time is done before it answers."""

from dataclasses import dataclass

from dashboard.topics.common.fill import gap_counts
from dashboard.visit.limits import SCENARIOS_READ
from dashboard.visit.workspace import Workspace, workspace_of
from engine.decisions import Study, read_study, with_packed_rest
from engine.errors import InputError
from engine.field_data import FieldTable, Records, find_field_table, read_records
from engine.model import Equipment
from engine.tables import Book, Choices, Reading, check_width, read


@dataclass(frozen=True)
class Upload:
    """`study` is the whole work that one of our own workbooks holds, or why it cannot be opened."""

    reading: Reading
    checked: Equipment | InputError
    gaps: dict[str, int]
    study: Workspace | InputError | None


def read_object(book: Book, choices: Choices) -> Upload | Workspace:
    if book.study:
        return _opened(read_study(book.study.encode(), SCENARIOS_READ))
    reading = read(book, choices)
    study: Workspace | InputError | None = None
    if book.embedded:
        try:
            study = _opened(with_packed_rest(reading.table, book.embedded, SCENARIOS_READ))
        except InputError as error:
            study = error
    return Upload(reading, reading.checked, gap_counts(reading.table), study)


def read_field_data(
    known_ids: frozenset[str], book: Book, choices: Choices
) -> tuple[FieldTable, Records | InputError]:
    table = find_field_table(book, choices, known_ids)
    try:
        return table, read_records(table, choices)
    except InputError as error:
        return table, error


def _opened(study: Study) -> Workspace:
    for scenario in study.scenarios:
        check_width(scenario.obj.table.shape[1])
    work = workspace_of(study)
    # Validates the table and applies the what-ifs, which the workspace then remembers.
    work.to_study()
    return work
