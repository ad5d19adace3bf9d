"""Expands rows into the general kernel's nodes, one per copy."""

import numpy as np

from engine import limits
from engine.arrays import Flags, Ints
from engine.errors import InputError
from engine.model.tree import Structure, Tree
from engine.simulation import records
from engine.simulation.ancestry import nearest, outermost, path_sums, subtree_sums
from engine.simulation.records import NOBODY, Records

_GROUP_SALT = np.uint64(0x5851F42D4C957F2D)


def expand(tree: Tree, rows: Records, kept: Flags, serviced: Flags) -> tuple[Records, Ints]:
    """The nodes of the `kept` rows, which include their ancestors; and the networks' links."""
    if not kept.any():
        return np.zeros(0, records.NODE), np.zeros(0, np.int64)
    _check_size(tree, kept)
    # A slot is a row, except that a group takes two: one for the group, then one for its copies.
    width = kept * (1 + tree.is_group)
    first_slot = np.concatenate(([0], np.cumsum(width)))
    own_slot = first_slot[1:] - 1
    row = np.repeat(np.arange(len(tree)), width)
    slots = np.arange(len(row))
    is_group = slots != own_slot[row]
    in_group = tree.is_group[row] & ~is_group
    parent = np.where(in_group, slots - 1, first_slot[tree.parent[row]])
    parent[0] = NOBODY
    quantity = np.where(is_group, 1, tree.quantity[row])
    copies = np.where(is_group, tree.copies[row] // tree.quantity[row], tree.copies[row])
    size = subtree_sums(copies, first_slot[tree.end[row]]) // copies
    first = np.concatenate(([0], np.cumsum(copies)))
    offset = 1 + (first[:-1] - first[parent + 1]) // copies[parent]
    offset[0] = 0

    # From here on there is one entry per copy, slot by slot.
    slot = np.repeat(slots, copies)
    copy = np.arange(len(slot)) - first[slot]
    sibling = copy % quantity[slot]

    def entry_above(ancestor: Ints) -> Ints:
        above, within = ancestor[slot], np.maximum(copies // copies[ancestor], 1)[slot]
        return np.where(above == NOBODY, NOBODY, first[above] + copy // within)

    place = path_sums(offset[slot] + sibling * size[slot], entry_above(parent))
    place_or_nobody = np.append(place, NOBODY)
    is_part = tree.is_part[row] & ~is_group
    redundant = tree.is_redundant[row] & ~is_part
    kind = np.select(
        [is_part, ~redundant, tree.structure[row] == Structure.STANDBY],
        [records.PART, records.COUNTING, records.STANDBY],
        np.where(tree.structure[row] == Structure.NETWORK, records.NETWORK, records.COUNTING),
    )
    unit = rows["unit"][row]
    ancestors = {
        "parent": parent,
        "unit": np.where(is_part, own_slot[unit], NOBODY),
        "block": outermost(redundant, parent),
        "serviced": nearest(serviced[row] & ~is_group, parent),
    }
    nodes = np.zeros(len(slot), records.NODE)
    for name, ancestor in ancestors.items():
        nodes[name][place] = place_or_nobody[entry_above(ancestor)]
    nodes["row"][place] = row[slot]
    nodes["kind"][place] = kind[slot]
    nodes["end"][place] = place + size[slot]
    nodes["lead"][place] = place - sibling * size[slot]
    nodes["has_reserve"][place] = ((tree.time_reserve[row] > 0) & ~in_group)[slot]
    key = rows["key"][row] ^ (is_group * _GROUP_SALT)
    nodes["key"][place] = key[slot] + copy.astype(np.uint64) * records.KEY_STEP
    running = np.where(kind == records.STANDBY, tree.required[row], limits.EXPANDED_COPIES)[parent]
    still_needed = running - _members_before(parent, quantity)
    nodes["starts_waiting"][place] = sibling >= still_needed[slot]
    nodes["ready"], nodes["up"] = np.inf, True
    return nodes, network_links(tree, kept, offset[first_slot[:-1].clip(max=len(row) - 1)])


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
