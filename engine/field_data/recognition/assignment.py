"""Which column has which role, while that is being worked out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.errors import Problem, quoted
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import Guess


@dataclass(eq=False)
class Assignment:
    """What the user has `given` never changes. The other columns each have a guess."""

    given: dict[str, Column]
    guesses: dict[Column, Guess]
    # In the file's order.
    columns: list[Column]
    problems: list[Problem] = field(default_factory=list)

    def rivals(self, *roles: str) -> list[Column]:
        """The columns that are guessed to have one of these roles, the surest first."""
        found = [column for column, guess in self.guesses.items() if guess.role in roles]
        return sorted(found, key=self.rank)

    def holder(self, *roles: str) -> Column | None:
        given = [self.given[role] for role in roles if role in self.given]
        return next(iter(given or self.rivals(*roles)), None)

    def role(self, column: Column) -> str:
        if column in self.guesses:
            return self.guesses[column].role
        return next((role for role, given in self.given.items() if given is column), "")

    def rank(self, column: Column) -> int:
        return self.guesses[column].rank if column in self.guesses else -1

    def move(self, column: Column | None, role: str = "", rank: int | None = None) -> None:
        """With no role, the column is left unused."""
        if column is not None and column in self.guesses:
            self.guesses[column] = Guess(role, self.rank(column) if rank is None else rank)

    def unguessed(self) -> Iterator[Column]:
        return (column for column, guess in self.guesses.items() if not guess.role)

    def refuse_two_times(self, first: Column, second: Column) -> None:
        message = (
            f"Both {quoted(first.header)} and {quoted(second.header)} hold times. Say what each "
            f"means, or that one is unused, as with {column_flag(second.header, 'unused')}."
        )
        self.problems.append(Problem(message))


def column_flag(header: str, role: str) -> str:
    """As it is typed in a shell."""
    escaped = "".join(f"\\{mark}" if mark in '"$`\\' else mark for mark in header)
    return f'--column "{escaped}={role}"'
