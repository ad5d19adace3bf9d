"""Reading and writing tables."""

from engine.tables.files.decoding import ENCODINGS
from engine.tables.files.formula_guard import guarded
from engine.tables.files.grid import check_width
from engine.tables.files.json_table import (
    STUDY_FORMAT,
    STUDY_VERSION,
    table_from_json,
    table_to_json,
)
from engine.tables.files.sources import CHUNK_PREFIX, OBJECT_SHEET, STUDY_SHEET, Book, Source
from engine.tables.files.table_finding import (
    ROWS_SEARCHED,
    Found,
    Vocabulary,
    find_table,
    looks_numeric,
)
from engine.tables.joining import JOINED, Joined, join, likeliest_key, read_second
from engine.tables.reading import Choices, Reading, load, read
from engine.tables.recognition.cell_forms import clock_times_in_hours, without_blank_words
from engine.tables.recognition.decimal_marks import DecimalMarks
from engine.tables.recognition.defaults import fill_defaults, gaps, part_flags, with_unit_written
from engine.tables.recognition.extra_rows import without_extra_rows
from engine.tables.recognition.forms.quantities import QUANTITIES
from engine.tables.recognition.forms.tree_forms import TREE_FORMS
from engine.tables.recognition.headers import (
    UNITS,
    Meaning,
    key_of,
    unit_ending,
    usual_unit,
    with_unit,
    word_ends,
)
from engine.tables.recognition.meanings import find_header_named
from engine.tables.recognition.questions import KEEP, SKIP, UNUSED, Answer, Question
from engine.tables.recognition.roles import OF_A_PART, ROLES
from engine.tables.recognition.vocabulary import LEVEL, OUTLINE
from engine.tables.recognition.wordings import column_named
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
    "CHUNK_PREFIX", "ENCODINGS", "JOINED", "KEEP", "LEVEL", "OBJECT_SHEET", "OF_A_PART", "OUTLINE",
    "QUANTITIES", "ROLES", "ROWS_SEARCHED", "SKIP", "STUDY_FORMAT", "STUDY_SHEET", "STUDY_VERSION",
    "TREE_FORMS", "UNITS", "UNUSED", "Answer", "Book", "Choices", "DecimalMarks", "Found", "Joined",
    "Meaning", "Question", "Reading", "Source", "Vocabulary", "as_sheet", "check_width",
    "clock_times_in_hours", "column_named", "csv_bytes", "fill_defaults", "find_header_named",
    "find_table", "gaps", "guarded", "join", "key_of", "likeliest_key", "load", "looks_numeric",
    "object_bytes", "part_flags", "read", "read_second", "safe_file_name", "save",
    "table_from_json", "table_to_json", "template_bytes", "unit_ending", "usual_unit", "with_unit",
    "with_unit_written", "without_blank_words", "without_extra_rows", "word_ends", "write_file",
    "write_tables", "xlsx_bytes",
]  # fmt: skip
