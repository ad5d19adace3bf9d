"""Reading and writing tables."""

from engine.tables.choices import (
    BLANK,
    FIELD_DATA,
    OBJECT,
    THE_REST,
    Choices,
    answers_text,
    suiting,
    with_answers,
)
from engine.tables.files.decoding import ENCODINGS
from engine.tables.files.formula_guard import guarded
from engine.tables.files.grid import check_width, without_collecting
from engine.tables.files.json_table import (
    STUDY_FORMAT,
    STUDY_VERSION,
    table_from_json,
    table_to_json,
)
from engine.tables.files.sources import OBJECT_SHEET, Book, Source
from engine.tables.files.table_finding import (
    ROWS_SEARCHED,
    Found,
    Vocabulary,
    find_table,
    looks_numeric,
)
from engine.tables.joining import JOINED, Joined, join, likeliest_key, read_second
from engine.tables.reading import Reading, load, read, read_file
from engine.tables.recognition.cell_forms import (
    answer_in,
    as_keys,
    clock_times_in_hours,
    span_in,
    without_blank_words,
)
from engine.tables.recognition.columns import Column, median
from engine.tables.recognition.dates import (
    ORDERS,
    clock_in,
    date_text,
    days_in,
    is_date,
    is_no_date,
    orders_of,
    split_clocks,
)
from engine.tables.recognition.decimal_marks import DecimalMarks
from engine.tables.recognition.defaults import fill_defaults, gaps, part_flags, with_unit_written
from engine.tables.recognition.forms.quantities import QUANTITIES
from engine.tables.recognition.forms.tree_forms import TREE_FORMS
from engine.tables.recognition.headers import UNITS, Meaning, usual_unit, with_unit
from engine.tables.recognition.meanings import Meanings, columns_read, given_columns
from engine.tables.recognition.other_rows import without_other_rows
from engine.tables.recognition.outcome import names_another_unit, outcome_of
from engine.tables.recognition.questions import (
    KEEP,
    SKIP,
    UNUSED,
    Answer,
    Question,
    Refusal,
    Routine,
    about_column,
    about_faults,
    about_rows,
    about_unit,
    means,
    rows_named,
)
from engine.tables.recognition.roles import OF_A_PART, ROLES
from engine.tables.recognition.wordings import column_named
from engine.tables.recognition.words import Words, key_of, phrases, words_of
from engine.tables.writing.object_file import as_sheet, object_bytes, save
from engine.tables.writing.spreadsheets import (
    csv_bytes,
    safe_file_name,
    write_file,
    write_tables,
    xlsx_bytes,
)
from engine.tables.writing.template import template_bytes

__all__ = [
    "BLANK", "ENCODINGS", "FIELD_DATA", "JOINED", "KEEP", "OBJECT", "OBJECT_SHEET", "OF_A_PART",
    "ORDERS", "QUANTITIES", "ROLES", "ROWS_SEARCHED", "SKIP", "STUDY_FORMAT", "STUDY_VERSION",
    "THE_REST", "TREE_FORMS", "UNITS", "UNUSED", "Answer", "Book", "Choices", "Column",
    "DecimalMarks", "Found", "Joined", "Meaning", "Meanings", "Question", "Reading", "Refusal",
    "Routine", "Source", "Vocabulary", "Words", "about_column", "about_faults", "about_rows",
    "about_unit", "answer_in", "answers_text", "as_keys", "as_sheet", "check_width", "clock_in",
    "clock_times_in_hours", "column_named", "columns_read", "csv_bytes", "date_text", "days_in",
    "fill_defaults", "find_table", "gaps", "given_columns", "guarded", "is_date", "is_no_date",
    "join", "key_of", "likeliest_key", "load", "looks_numeric", "means", "median",
    "names_another_unit", "object_bytes", "orders_of", "outcome_of", "part_flags", "phrases",
    "read", "read_file", "read_second",
    "rows_named", "safe_file_name", "save", "span_in", "split_clocks", "suiting", "table_from_json",
    "table_to_json", "template_bytes", "usual_unit", "with_answers", "with_unit",
    "with_unit_written", "without_blank_words", "without_collecting", "without_other_rows",
    "words_of", "write_file", "write_tables", "xlsx_bytes",
]  # fmt: skip
