"""Expands rows into the general kernel's nodes, one per copy."""

from dataclasses import dataclass

import numpy as np

from engine import limits
from engine.arrays import Flags, Ints
from engine.control import Control, report
from engine.errors import InputError
from engine.model import Structure, Tree, nearest, outermost, path_sums, subtree_sums
from engine.simulation.kernels import records
from engine.simulation.kernels.records import NOBODY, Records

_GROUP_SALT = np.uint64(0x5851F42D4C957F2D)
_NODES_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class _Slots:
    """The tree before expansion. A slot is a row, except that a group takes two: one for the
    group, then one for its copies."""

    row: Ints
    parent: Ints
    is_group: Flags
    quantity: Ints
    copies: Ints
    size: Ints  # nodes in one copy
    offset: Ints  # of the first copy's node from its parent's
    first_of_row: Ints


def expand(
    tree: Tree, rows: Records, kept: Flags, serviced: Flags, control: Control | None = None
) -> tuple[Records, Ints]:
    """The nodes of the `kept` rows, which include their ancestors; and the networks' links."""
    if not kept.any():
        return np.zeros(0, records.NODE), np.zeros(0, np.int64)
    _check_size(tree, kept)
    slots = _slots_of(tree, kept)
    template = _template(tree, slots, rows, serviced)
    running = np.where(template["kind"] == records.STANDBY, tree.required[slots.row], np.inf)
    still_needed = running[slots.parent] - _members_before(slots.parent, slots.quantity)

    # An entry is one copy of a slot. They are numbered slot by slot, and nodes depth first.
    first = np.cumsum(slots.copies) - slots.copies
    slot_of = np.repeat(np.arange(len(first)), slots.copies)

    def entries_above(ancestor: Ints, slot: Ints, copy: Ints) -> Ints:
        within = np.maximum(slots.copies[slot] // slots.copies[ancestor], 1)
        return np.where(ancestor == NOBODY, NOBODY, first[ancestor] + copy // within)

    copy_of = np.arange(len(slot_of)) - first[slot_of]
    steps = slots.offset[slot_of] + copy_of % slots.quantity[slot_of] * slots.size[slot_of]
    report(control, 0.0)
    # The extra last entry is what NOBODY indexes.
    place = path_sums(steps, entries_above(slots.parent[slot_of], slot_of, copy_of))
    place = np.append(place, NOBODY)
    nodes = np.empty(len(slot_of), records.NODE)
    for start in range(0, len(nodes), _NODES_AT_ONCE):
        report(control, 0.0)
        entries = slice(start, min(start + _NODES_AT_ONCE, len(nodes)))
        slot, copy = slot_of[entries], copy_of[entries]
        fresh, sibling = template.take(slot), copy % slots.quantity[slot]
        for name in ("parent", "unit", "block", "serviced"):
            fresh[name] = place[entries_above(fresh[name], slot, copy)]
        fresh["end"] = place[entries] + slots.size[slot]
        fresh["lead"] = place[entries] - sibling * slots.size[slot]
        fresh["key"] += copy.astype(np.uint64) * records.KEY_STEP
        fresh["starts_waiting"] = sibling >= still_needed[slot]
        nodes.put(place[entries], fresh)
    offset_of_row = np.append(slots.offset, 0)[slots.first_of_row[:-1]]
    return nodes, network_links(tree, kept, offset_of_row)


def _slots_of(tree: Tree, kept: Flags) -> _Slots:
    width = kept * (1 + tree.is_group)
    first_of_row = np.concatenate(([0], np.cumsum(width)))
    row = np.repeat(np.arange(len(tree)), width)
    slots = np.arange(len(row))
    in_group = slots != first_of_row[row]
    is_group = tree.is_group[row] & ~in_group
    parent = np.where(in_group, slots - 1, first_of_row[tree.parent[row]])
    parent[0] = NOBODY
    quantity = np.where(is_group, 1, tree.quantity[row])
    copies = np.where(is_group, tree.copies[row] // tree.quantity[row], tree.copies[row])
    size = subtree_sums(copies, first_of_row[tree.end[row]]) // copies
    passed = np.cumsum(copies) - copies
    offset = 1 + (passed - passed[parent + 1]) // copies[parent]
    offset[0] = 0
    return _Slots(row, parent, is_group, quantity, copies, size, offset, first_of_row)


def _template(tree: Tree, slots: _Slots, rows: Records, serviced: Flags) -> Records:
    """A node per slot, with slots in place of the nodes that it refers to."""
    row = slots.row
    is_part = tree.is_part[row] & ~slots.is_group
    redundant = tree.is_redundant[row] & ~is_part
    structure = tree.structure[row]
    nodes = np.zeros(len(row), records.NODE)
    nodes["row"], nodes["parent"] = row, slots.parent
    nodes["kind"] = np.select(
        [is_part, structure == Structure.STANDBY, structure == Structure.NETWORK],
        [records.PART, records.STANDBY, records.NETWORK],
        records.COUNTING,
    )
    nodes["unit"] = np.where(is_part, slots.first_of_row[rows["unit"][row] + 1] - 1, NOBODY)
    nodes["block"] = outermost(redundant, slots.parent)
    nodes["serviced"] = nearest(serviced[row] & ~slots.is_group, slots.parent)
    # A group's time reserve covers it as a whole, but a fleet's covers each machine.
    as_a_whole = slots.is_group == tree.is_group[row]
    buffers = np.where((structure == Structure.FLEET) & tree.is_group[row], is_part, as_a_whole)
    nodes["has_reserve"] = (tree.time_reserve[row] > 0) & buffers
    nodes["machine"] = nodes["source"] = NOBODY
    nodes["key"] = rows["key"][row] ^ (slots.is_group * _GROUP_SALT)
    nodes["renews"] = (rows["renew_every"][row] > 0) & ~slots.is_group
    nodes["ready"], nodes["due"], nodes["up"] = np.inf, np.inf, True
    return nodes


def network_links(tree: Tree, kept: Flags, offset: Ints) -> Ints:
    """Lists of members, each as the offset of its first copy from the network's node.

    List 2r has those that network r's input feeds, and list 2r + 1 those that member r feeds. The
    array opens with the place at which each list starts.
    """
    in_network = kept & (tree.parent >= 0) & (tree.structure[tree.parent] == Structure.NETWORK)
    pairs = [
        (source, member)
        for member in np.flatnonzero(in_network).tolist()
        for source in [2 * feeder + 1 for feeder in tree.fed_by.get(member, ())]
        or [2 * int(tree.parent[member])]
    ]
    if not pairs:
        return np.zeros(0, np.int64)
    sources, members = np.array(sorted(pairs)).T
    lists = 2 * len(tree) + 1
    return np.concatenate((lists + np.searchsorted(sources, np.arange(lists)), offset[members]))


def _members_before(parent: Ints, quantity: Ints) -> Ints:
    order = np.argsort(parent, kind="stable")
    passed = np.cumsum(quantity[order]) - quantity[order]
    before = np.empty_like(passed)
    before[order] = passed - passed[np.searchsorted(parent[order], parent[order])]
    return before


def _check_size(tree: Tree, kept: Flags) -> None:
    copies = np.where(kept, tree.copies, 0)
    if (total := copies.sum(dtype=float)) > limits.EXPANDED_COPIES:
        message = (
            f"Redundancy, inspections and the timeline need every copy in memory: {total:,.0f} "
            f"here, most of them of this row. The limit is {limits.EXPANDED_COPIES:,}. "
            "Lower the quantities, or simulate one assembly at a time."
        )
        raise InputError(tree.problems([int(copies.argmax())], "quantity", message))
