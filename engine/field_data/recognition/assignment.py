"""Which column has which role, while that is being worked out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from engine.errors import Problem, quoted
from engine.field_data.recognition import roles
from engine.field_data.recognition.contents import Column
from engine.field_data.recognition.guesses import Guess
from engine.tables import UNUSED, Answer, Question, means


@dataclass(eq=False)
class Assignment:
    """What the user has `given` never changes. The other columns each have a guess."""

    given: dict[str, Column]
    guesses: dict[Column, Guess]
    # In the file's order.
    columns: list[Column]
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def rivals(self, *wanted: str) -> list[Column]:
        """The columns that are guessed to have one of these roles, the surest first."""
        found = [column for column, guess in self.guesses.items() if guess.role in wanted]
        return sorted(found, key=self.rank)

    def holder(self, *wanted: str) -> Column | None:
        given = [self.given[role] for role in wanted if role in self.given]
        return next(iter(given or self.rivals(*wanted)), None)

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

    def drop(self, *wanted: str) -> None:
        for column in self.rivals(*wanted):
            self.move(column)

    def unguessed(self) -> Iterator[Column]:
        return (column for column, guess in self.guesses.items() if not guess.role)

    def is_in_order(self, time: Column) -> bool:
        """As a life table's rows are, within each part."""
        part = self.holder(roles.PART)
        blocks = len(part.distinct) if part and part.repeats else 1
        return int((np.diff(time.numbers) < 0).sum()) < blocks

    def refuse(self, message: str, *answers: Answer) -> None:
        """Where no reading is the likelier."""
        self.problems.append(Problem(message))
        self.questions.append(Question(message, answers))

    def refuse_two_times(self, first: Column, second: Column) -> None:
        message = f"Both {quoted(first.header)} and {quoted(second.header)} hold times. Use one."
        pairs = (first, second), (second, first)
        self.refuse(
            message, *(means(b.header, UNUSED, f"Use {quoted(a.header)}") for a, b in pairs)
        )
