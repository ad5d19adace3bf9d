"""What only the user can say about field data, and the refusal that asks for it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from engine.errors import InputError, Problem


@dataclass(frozen=True)
class Answers:
    """The options of `fit` with these names."""

    usage: str | None = None
    dates: str | None = None
    since: str | None = None
    until: str | None = None
    events: Mapping[str, str] = field(default_factory=dict)


class Unanswered(InputError):
    """The file can be read once the one of `Answers` called `option` is given, or put right."""

    def __init__(self, problems: str | Problem | Iterable[Problem], option: str = "") -> None:
        super().__init__(problems)
        self.option = option
