"""Finds the columns of a table of field data."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import InputError, Problem, listing, quoted, suggestion
from engine.field_data import columns as names
from engine.field_data.columns import is_answer, role_named, role_of
from engine.tables import (
    UNUSED,
    Book,
    Choices,
    Found,
    Meaning,
    find_header_named,
    find_table,
    looks_numeric,
    unit_ending,
    without_blank_words,
    without_extra_rows,
)

Roles = dict[str, tuple[str, str]]


@dataclass(frozen=True, eq=False)
class FieldTable:
    """`roles` maps each role to its header and its unit."""

    sheet: str
    found: Found
    roles: Roles
    guesses: list[str]

    def cells(self, role: str) -> list[str]:
        if role not in self.roles:
            return [""] * len(self.found.rows)
        return without_blank_words(self.found.columns[self.roles[role][0]])

    @property
    def parts(self) -> list[str]:
        """The kinds of part that the table tells apart. Serial numbers are not such."""
        parts = list(dict.fromkeys(filter(None, self.cells(names.PART))))
        return parts if len(parts) < len(self.found.rows) else []


def find_field_table(book: Book, choices: Choices) -> FieldTable:
    vocabulary = choices.vocabulary(role_named)
    sheet, guesses = book.choose_sheet(choices.sheet, vocabulary)
    found = find_table(book.grid(sheet), vocabulary, choices.header_row)
    if any(map(looks_numeric, found.columns)):
        message = 'This row holds data. Put a header above it, such as "time" and "status".'
        raise InputError(Problem(message, row=found.header_row or None))
    found = without_extra_rows(found, {})
    guesses += found.guesses
    return FieldTable(sheet, found, _roles(found, choices.columns, guesses), guesses)


def _roles(found: Found, given: Mapping[str, str], guesses: list[str]) -> Roles:
    roles: Roles = {}
    headers = list(found.columns)
    for wanted, target in given.items():
        header = find_header_named(str(wanted), list(found.columns))
        headers = [other for other in headers if other != header]
        role, unit = role_of(str(target))
        if not role and target not in ("", UNUSED):
            hint = suggestion(str(target), names.ROLES) or f" Choose from {', '.join(names.ROLES)}."
            raise InputError(Problem(f"{quoted(target)} is not known.{hint}", "columns"))
        if role in roles:
            raise InputError(Problem(f"Two columns mean {role}. Keep one.", "columns"))
        if role:
            roles[role] = header, unit or _own_unit(found, header) * (role in names.TIMES)
    read_as = []
    for header in headers:
        role, unit = role_of(found.repeats.get(header, header))
        role = _by_content(role, found.columns[header])
        other = roles[role][0] if role in roles else None
        if (
            other
            and other in headers
            and role in names.TIMES
            and found.columns[other] != found.columns[header]
        ):
            found.problems.append(_two_times(other, header))
        if role and role not in roles:
            roles[role] = header, unit or found.units.get(header, "") * (role in names.TIMES)
            unit = roles[role][1] or "h" * (role in names.TIMES)
            if header.casefold() not in (role, f"{role} [{unit}]", "status"):
                read_as.append(f"{quoted(header)} as {role}" + f" [{unit}]" * bool(unit))
    if read_as:
        guesses.append(f"Columns are read as follows: {'; '.join(read_as)}.")
    for role in (names.FAILED, names.RUNNING):
        header = roles.get(role, ("",))[0]
        if header in headers and header.casefold() != role and "1" in found.columns[header]:
            meaning = "a failure" if role == names.FAILED else "a unit still running"
            guesses.append(f"In {quoted(header)}, 1 is read as {meaning}.")
    if names.TIME in roles and names.FAILURE_TIME in roles:
        found.problems.append(_two_times(roles[names.TIME][0], roles[names.FAILURE_TIME][0]))
    used = {header for header, _ in roles.values()}
    if unused := [quoted(header) for header in headers if header not in used]:
        guesses.append(f"These columns are not used: {listing(unused)}.")
    return roles


def _two_times(first: str, second: str) -> Problem:
    return Problem(
        f"Both {quoted(first)} and {quoted(second)} hold times. Say what each means, or that one "
        f'is unused, as with --column "{second}=unused".'
    )


def _own_unit(found: Found, header: str) -> str:
    return (
        role_of(header)[1]
        or unit_ending(Meaning("mean_life"), header)
        or found.units.get(header, "")
    )


def _by_content(role: str, cells: list[str]) -> str:
    """Lists headed "Failed" and "Still running" hold times, and not states."""
    filled = set(without_blank_words(cells)) - {""}
    if role in (names.FAILED, names.RUNNING) and len(filled) > 0:
        holds_times = all(cell[0].isdigit() for cell in filled) and any(
            len(c) > 1 and not is_answer(c) for c in filled
        )
        if holds_times:
            return names.FAILURE_TIME if role == names.FAILED else names.RUNNING_TIME
    return role if filled or role in names.TIMES else ""
