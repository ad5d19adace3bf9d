"""From the structure columns to checked blocks, groups and networks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.errors import quoted, suggestion
from engine.model.cells import BLANK, Cells
from engine.model.hierarchy import TOP
from engine.model.shape import Structure
from engine.model.table import split_list


@dataclass(frozen=True)
class Blocks:
    """By position in the table; see `Tree` for the meanings."""

    structure: Ints
    is_group: Flags
    members: Ints
    required: Ints
    switch: Floats
    fed_by: dict[int, tuple[int, ...]]


def read_blocks(cells: Cells, parent: Ints, quantity: Ints, is_part: Flags) -> Blocks:
    structure = cells.choices("structure")
    cells.refuse(
        is_part & (structure == Structure.NETWORK),
        "structure",
        "A network needs members. Add rows beneath it, or choose another structure.",
    )
    is_group = is_part & (structure != BLANK)
    structure[structure == BLANK] = Structure.SERIES
    members = np.where(is_group, quantity, is_part.astype(np.int64))
    nested = parent != TOP
    np.add.at(members, parent[nested], np.where(is_group, 1, quantity)[nested])
    cells.warn(
        (members == 1) & np.isin(structure, (Structure.PARALLEL, Structure.STANDBY)),
        "structure",
        "There is only one member, so no reserve. Raise a quantity or add a member.",
    )

    standby = structure == Structure.STANDBY
    switch = cells.numbers("switch", blank=1)
    cells.warn(
        (switch != 1) & ~standby & ~cells.faulty("structure"),
        "switch",
        "Ignored: only a standby block has a switch.",
    )
    _check_fleets(cells, structure, parent, np.where(is_group, 1, quantity))
    required = _read_required(cells, structure, members)
    fed_by = _read_networks(cells, parent, (structure == Structure.NETWORK) & ~is_part)
    return Blocks(structure, is_group, members, required, np.where(standby, switch, 1.0), fed_by)


def _check_fleets(cells: Cells, structure: Ints, parent: Ints, places: Ints) -> None:
    fleets = np.flatnonzero(structure == Structure.FLEET).tolist()
    message = "An object has one fleet at most. Put all its machines under one row."
    cells.refuse(fleets[1:], "structure", message)
    path = fleets[:1]
    # A cycle of parents has its problem already.
    while path and parent[path[-1]] != TOP and len(path) <= len(parent):
        path.append(int(parent[path[-1]]))
    if any(structure[place] != Structure.SERIES for place in path[1:]):
        message = "Only series can lie above a fleet. Move it up, or choose another structure."
        cells.refuse(path[:1], "structure", message)
    cells.refuse(
        {place for place in path if places[place] > 1},
        "quantity",
        "This would make several fleets. Put the quantity on the machines within the fleet.",
    )


def _read_required(cells: Cells, structure: Ints, members: Ints) -> Ints:
    given = cells.numbers("required")
    counts = np.isin(structure, (Structure.K_OF_N, Structure.STANDBY, Structure.FLEET))
    implied = np.where(np.isin(structure, (Structure.SERIES, Structure.FLEET)), members, 1)
    has_value = ~np.isnan(given)
    cells.refuse(
        (structure == Structure.K_OF_N) & ~cells.given("required"),
        "required",
        "A k_of_n block needs the number of members that must work. Give it.",
    )
    cells.refuse(
        counts & has_value & (given != np.round(given)),
        "required",
        "This counts members. Give a whole number.",
    )
    for place in np.flatnonzero(counts & (given > members)).tolist():
        message = f"More are required than the {members[place]} there are. Lower it or add members."
        cells.refuse([place], "required", message)
    cells.warn(
        ~counts & has_value & (given != implied) & ~cells.faulty("structure"),
        "required",
        "Ignored: choose the structure k_of_n or standby to use it.",
    )
    return np.where(counts & has_value, given, implied).astype(np.int64)


def _read_networks(cells: Cells, parent: Ints, is_network: Flags) -> dict[int, tuple[int, ...]]:
    in_network = (parent != TOP) & is_network[parent]
    cells.warn(
        cells.given("fed_by") & ~in_network,
        "fed_by",
        "Ignored: the parent's structure is not network. To say that this row cannot run without "
        "another, write that one's id under needs.",
    )
    networks: dict[int, dict[str, int]] = {}
    for place in np.flatnonzero(in_network).tolist():
        networks.setdefault(int(parent[place]), {})[cells.ids[place]] = place
    fed_by: dict[int, tuple[int, ...]] = {}
    # A feeder whose parent is mistyped has its problem already.
    adrift = {cells.ids[place] for place in np.flatnonzero(cells.faulty("parent")).tolist()}
    for network, siblings in networks.items():
        named = (name for p in siblings.values() for name in split_list(cells.text("fed_by")[p]))
        if adrift and not adrift.isdisjoint(named):
            continue
        problems_before = len(cells.problems)
        feeders = {place: _read_feeders(cells, place, siblings) for place in siblings.values()}
        if len(cells.problems) == problems_before:
            _check_paths(cells, network, feeders)
        fed_by |= {place: found for place, found in feeders.items() if found}
    return fed_by


def _read_feeders(cells: Cells, place: int, siblings: dict[str, int]) -> tuple[int, ...]:
    text = cells.text("fed_by")[place]
    names = (text,) if text in siblings else split_list(text)
    for name in names:
        if name not in siblings:
            hint = suggestion(name, siblings) or " List ids of rows with the same parent."
            cells.refuse([place], "fed_by", f"{quoted(name)} is not in this network.{hint}")
        elif siblings[name] == place:
            cells.refuse([place], "fed_by", "A member cannot feed itself. Remove its own id.")
    return tuple(siblings[name] for name in names if name in siblings)


def _check_paths(cells: Cells, network: int, feeders: dict[int, tuple[int, ...]]) -> None:
    feeds: dict[int, list[int]] = {member: [] for member in feeders}
    for member, sources in feeders.items():
        for source in sources:
            feeds[source].append(member)
    from_input = _reach((m for m in feeders if not feeders[m]), feeds)
    to_output = _reach((m for m in feeds if not feeds[m]), feeders)
    on_a_path = from_input & to_output
    if on_a_path:
        cells.warn(
            sorted(feeders.keys() - on_a_path),
            "fed_by",
            "This member lies on no path from the input to the output, so it does not matter.",
        )
    else:
        cells.refuse(
            [network],
            "structure",
            "No path joins the network's input to its output. Leave fed_by blank on the first "
            "members, and let the last ones feed no sibling.",
        )


def _reach(starts: Iterable[int], links: Mapping[int, Iterable[int]]) -> set[int]:
    pending = list(starts)
    reached = set(pending)
    while pending:
        fresh = set(links[pending.pop()]) - reached
        reached |= fresh
        pending += fresh
    return reached
