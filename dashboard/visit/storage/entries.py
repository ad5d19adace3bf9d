"""What the library tells one person of a study and its versions."""

from dataclasses import dataclass, field

from dashboard.visit.storage.documents import when

# Before a login's name. A browser's id is hexadecimal, so neither can pose as the other.
LOGIN = "login:"


@dataclass(frozen=True)
class Version:
    """`made_from` is the number of the version that its author had open, where that is known."""

    token: str = field(repr=False)
    number: int
    made_from: int | None
    author: str
    is_mine: bool
    saved_at: float
    note: str
    headline: str | None

    @property
    def byline(self) -> str:
        return f"by {self.author} " * bool(self.author) + f"on {when(self.saved_at)}"


@dataclass(frozen=True)
class Entry:
    """`versions` are those that this person may open, the newest first. `newest` counts all."""

    id: str
    name: str
    owner: str
    is_mine: bool
    is_shared: bool
    newest: int
    versions: tuple[Version, ...]

    @property
    def may_revise(self) -> bool:
        return self.is_mine or self.is_shared

    def version(self, token: str | None) -> Version | None:
        return next((version for version in self.versions if version.token == token), None)

    def passed_over(self, version: Version) -> list[Version]:
        """Those saved while its author worked on an earlier one. It lacks their changes."""
        start = version.made_from or version.number
        return [other for other in self.versions if start < other.number < version.number]

    def on_newer(self, token: str | None) -> str:
        """What whoever has that version open should know, if it is not the newest."""
        own, newest = self.version(token), self.versions[0]
        if own is None or own.number == self.newest:
            return ""
        start = f"Version {own.number} is not the newest"
        if newest.number < self.newest:
            return f"{start}. The study is private: ask {self.owner or 'its owner'} for the link."
        return f"{start}: version {newest.number} was saved {newest.byline}."

    def matches(self, sought: str) -> bool:
        texts = (f"{version.author} {version.note}" for version in self.versions)
        return has_words(" ".join((self.name, self.owner, *texts)), sought)


def has_words(text: str, sought: str) -> bool:
    folded = text.casefold()
    return all(word in folded for word in sought.casefold().split())


def shown_name(person: str, typed: str | None) -> str:
    """Blank for somebody who has given none."""
    if person.startswith(LOGIN):
        return person.removeprefix(LOGIN)
    return f"{typed} (unverified)" if typed else ""


def one_line(text: str, longest: int) -> str:
    """Without the invisible marks that could turn around, or hide, what is shown after it."""
    return " ".join("".join(c for c in text if c.isprintable() or c.isspace()).split())[:longest]
