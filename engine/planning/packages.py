"""Actions that lean on each other, as one line that can be read aloud and ticked."""

from collections import Counter
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from engine.errors import shorten
from engine.formatting import counted
from engine.model import Tree, subtree_sums
from engine.planning.actions import Action
from engine.planning.bundles import Bundle
from engine.planning.design import Design, sums
from engine.planning.formulas import Formulas
from engine.planning.knapsack import shelves_of
from engine.planning.periods import calendar_text, every

_LONGEST, _LONGEST_NAME, _MOST_NAMED = 130, 32, 4
_RENEW, _BUY, _WHOLE = "renew {}", "buy spares of {}", "swap a whole unit for {}"


@dataclass(frozen=True)
class Package:
    """Its savings are what leaving it out of the plan would lose, and so do not add up: over the
    horizon with the typed lives, and by the cost that the plan minimises."""

    text: str
    saving_per_year: float
    long_run_saving_per_year: float
    outlay: float
    chance_it_pays: float

    @property
    def pays_only_later(self) -> bool:
        return self.long_run_saving_per_year > max(10 * self.saving_per_year, 0)

    @property
    def odds(self) -> str:
        """The chance in words that claim no more than the draws can tell."""
        chance = self.chance_it_pays
        return (
            "over 95%"
            if chance > 0.95
            else "under 5%"
            if chance < 0.05
            else f"{round(20 * chance) * 5}%"
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def within(tree: Tree, bundle: Bundle, actions: list[Action]) -> list[Action]:
    return [
        action
        for action in actions
        if (bundle.rows[tree.index[action.id]] if action.id else action.column in bundle.settings)
    ]


def text_of(formulas: Formulas, bundle: Bundle, actions: list[Action]) -> str:
    """With as many names as a short sentence holds, and counts for the others."""
    tree, names = formulas.tree, _names(formulas.tree)
    kinds: dict[str, list[tuple[str, str]]] = {}
    for action in filter(lambda action: action.id, actions):
        row = tree.index[action.id]
        kind, name, detail = _told(formulas, names, action, row)
        kinds.setdefault(kind, []).append((name, detail))
    rows = [tree.index[action.id] for action in actions if action.id]
    title = "Smaller changes" if bundle.is_rest else ""
    if len(set(rows)) > 1 and not (title or bundle.settings):
        holders = [row for row in tree.path(min(rows)) if tree.end[row] > max(rows)]
        is_top = tree.end[holders[-1]] - holders[-1] >= len(tree) - 1 and holders[-1] not in rows
        title = "" if is_top else names[holders[-1]]
    wordings = [[action.text[0].lower() + action.text[1:]] for action in actions if not action.id]
    wordings += [_wordings(kind, items) for kind, items in kinds.items()]
    while len(text := "; ".join(own[0] for own in wordings)) + len(title) > _LONGEST:
        if not (shorter := [own for own in wordings if len(own) > 1]):
            break
        max(shorter, key=lambda own: len(own[0]) - len(own[-1])).pop(0)
    return f"{title}: {text}" if title else text[0].upper() + text[1:]


def with_shares(
    formulas: Formulas, design: Design, groups: list[list[Action]], savings: list[float],
    total: float,
) -> list[Action]:  # fmt: skip
    """Each with its package's place and a rough share of the `total`, the largest first."""
    tree, terms, today = formulas.tree, formulas.first_terms(), formulas.today
    gain = formulas.costs(today, terms).running - formulas.costs(design, terms).running
    by_row, by_shelf = (
        subtree_sums(gain, tree.end),
        sums(shelves_of(formulas, design), gain, len(tree)),
    )
    freed = (today.stock - design.stock) * formulas.prices * formulas.settings.holding_rate

    def weight(action: Action) -> float:
        if not action.id:
            return abs(gain.sum()) / 10
        row = tree.index[action.id]
        if action.column != "stock":
            return abs(by_row[row])
        return freed[row] if freed[row] > 0 else abs(by_shelf[row])

    sizes, found = np.square(savings) + 1e-300, []
    shares = savings + (total - sum(savings)) * sizes / sizes.sum()
    for place, actions in enumerate(groups):
        weights = np.array([weight(action) for action in actions]) + 1e-9
        for action, share in zip(actions, shares[place] * weights / weights.sum(), strict=True):
            found.append(replace(action, package=place, saving_per_year=float(share)))
    return sorted(found, key=lambda action: -action.saving_per_year)


def _names(tree: Tree) -> list[str]:
    """Without the id, where the name is enough."""
    counts = Counter(tree.names)
    pairs = zip(tree.names, tree.labels, strict=True)
    return [shorten(n if n and counts[n] == 1 else label, _LONGEST_NAME) for n, label in pairs]


def _told(formulas: Formulas, names: list[str], action: Action, row: int) -> tuple[str, str, str]:
    """The pattern of its clause, its row's name, and what may follow that name."""
    tree, name = formulas.tree, names[row]
    if action.column == "swap":
        if action.after == action.id:
            return "swap {} alone", name, ""
        return _WHOLE, name, names[tree.index[str(action.after)]]
    after, before = float(action.after or 0), float(action.before or 0)
    if action.column == "renew_every":
        if not after:
            return "stop renewing {}", name, ""
        return _RENEW, name, every(calendar_text(after, formulas.running_share))
    name = shorten(tree.plant.shelf_names.get(row, ""), _LONGEST_NAME) or name
    if not after:
        return "stop stocking {}", name, ""
    if after > before:
        is_one = after - before == 1 and row not in tree.plant.shelf_names
        return _BUY, name, "a spare" if is_one else f"{counted(after - before, 'spare')} of"
    return "keep fewer spares of {}", name, f"({after:,.0f}, not {before:,.0f})"


def _wordings(kind: str, items: list[tuple[str, str]]) -> list[str]:
    """Of one clause, ever shorter."""
    by_count = [kind.format(f"{len(items):,} parts")] * (len(items) > 1)
    if len(items) > _MOST_NAMED:
        return by_count
    names, details = _listed([name for name, _ in items]), {detail for _, detail in items}
    full = kind.format(_listed([f"{name} {detail}".strip() for name, detail in items]))
    if kind == _BUY:
        full = "buy " + _listed([f"{detail} {name}" for name, detail in items])
    elif kind == _WHOLE:
        full = f"swap the whole {items[0][1]} for {names}" if len(details) == 1 else ""
    elif kind == _RENEW and len(details) == 1:
        full = f"renew {names} {items[0][1]}"
    return list(dict.fromkeys(filter(None, (full, kind.format(names), *by_count))))


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
