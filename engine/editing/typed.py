"""What people type into a spreadsheet, brought to the forms that validation reads."""

import ast
import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress

from engine.errors import quoted
from engine.model import COLUMNS, parse_number, to_text
from engine.tables import DecimalMarks, clock_times_in_hours, without_blank_words

_LONGEST_FORMULA = 200
_FORMULA = re.compile(r"=((?:[\d.,+*/^()%\s-]|(?<=\d)[eEkK]\b|(?<=\d)[eE]\d)+)(\D*)")
_OPERAND = re.compile(r"[\d.,]+(?:[eE][+-]?\d+)?[%kK]?")
# A small m may be minutes, months or millions.
_MULTIPLE = re.compile(r"([$€£]?)\s*(\d[\d.,]*) ?([kKM])(?![^\W\d])\s*(.*)")
_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6}
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.USub: operator.neg, ast.UAdd: operator.pos,
}  # fmt: skip


def as_typed(
    columns: dict[str, list[str]], rows: list[int]
) -> tuple[dict[str, list[str]], list[str]]:
    """The cells by column, and a note of each guess. What cannot be read stays as it is."""
    numeric = {n: cells for n, cells in columns.items() if n in COLUMNS and COLUMNS[n].is_numeric}
    marks, notes = DecimalMarks(numeric.values(), [], "\t", None), list[str]()
    read = dict(columns)
    for name, cells in numeric.items():
        column = COLUMNS[name]
        read[name] = without_blank_words(cells)
        if column.kind == "duration":
            read[name] = clock_times_in_hours(read[name], column.label, notes)
        if len(rows) > 1:
            read[name] = marks.with_points(read[name], column.label, rows)
        sums = {c: text for c in dict.fromkeys(read[name]) if (text := worked_out(c)) != c}
        read[name] = [sums.get(cell, cell) for cell in read[name]]
        notes += [f"{quoted(cell)} is entered as {sums[cell]}." for cell in list(sums)[:1]]
    return read, notes + marks.guesses


def worked_out(text: str) -> str:
    """Such as =30*8760 or 20k in digits, with any unit. Other text stays as it is."""
    with suppress(ValueError, SyntaxError, ArithmeticError):
        if len(text) <= _LONGEST_FORMULA and (found := _FORMULA.fullmatch(text)):
            plain = _OPERAND.sub(lambda n: repr(parse_number(worked_out(n[0]))), found[1])
            value = _value(ast.parse(plain.replace("^", "**").strip(), mode="eval").body)
            return f"{to_text(value)} {found[2].strip()}".strip() if math.isfinite(value) else text
        if found := _MULTIPLE.fullmatch(text):
            sign, digits, multiple, unit = found.groups()
            return f"{sign}{to_text(parse_number(digits) * _MULTIPLES[multiple])} {unit}".strip()
    return text


def whole_characters(text: str) -> str:
    """A browser can hand over half of an emoji, which no file could hold."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=float(number)):
            return number
        # Excel takes -2^2 and 2^3^2 in another order than mathematics does.
        case (
            ast.UnaryOp(operand=ast.BinOp(op=ast.Pow()))
            | ast.BinOp(op=ast.Pow(), right=ast.BinOp(op=ast.Pow()))
        ):
            pass
        case ast.UnaryOp(op, operand):
            return _OPERATORS[type(op)](_value(operand))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left), _value(right))
    raise ValueError("This is not plain arithmetic.")
