"""A slow, obvious simulator to hold the kernel against.

It keeps no counters and no calendar: before every step it looks at every part again. Given the
kernel's random numbers, it must reproduce each run exactly.
"""

import math
from collections import Counter

import numpy as np

from engine.model.laws import Law
from engine.model.replacement import replaced_units
from engine.model.shape import Structure

TIE = 1e-7


class Node:
    def __init__(self, tree, row, parent, numbers, is_group=False):
        self.row, self.parent, self.is_group = row, parent, is_group
        self.copy = numbers[row, is_group]
        numbers[row, is_group] += 1
        self.is_part = tree.is_part[row] and not is_group
        self.structure = None if self.is_part else int(tree.structure[row])
        self.required = tree.required[row]
        self.has_reserve = tree.time_reserve[row] > 0 and is_group == tree.is_group[row]
        self.path = [self, *(parent.path if parent else [])]
        in_fleet = parent and parent.structure == Structure.FLEET
        self.machine = self if in_fleet else parent and parent.machine
        self.in_standby = [n for n in self.path[:-1] if n.parent.structure == Structure.STANDBY]
        self.members = []
        for child in [row] if is_group else tree.children(row):
            if tree.is_group[child] and not is_group:
                self.members.append(Node(tree, child, self, numbers, is_group=True))
            else:
                self.members += [
                    Node(tree, child, self, numbers) for _ in range(tree.quantity[child])
                ]

    def within(self):
        return [self, *(node for member in self.members for node in member.within())]


class PlainRun:
    def __init__(self, obj, settings, streams):
        self.tree, self.settings, self.streams = obj.tree, settings, streams
        self.units = replaced_units(self.tree, settings.mode, settings.rule)[0]
        self.root = Node(self.tree, 0, None, Counter())
        self.nodes = self.root.within()
        self.parts = [node for node in self.nodes if node.is_part]
        self.serviced = [n for n in self.nodes if n.row in self.tree.service and not n.is_group]
        self.rates = {part: 1 / streams.mean_life(part) for part in self.parts}
        self.repairs = {}  # hours left, by unit
        self.totals, self.now, self.stops = Counter(), 0.0, 0
        self.renew(self.root)

    def run(self):
        next_stop = self.next_stop()
        while True:
            left = {part: part.life - part.age for part in self.parts if self.is_running(part)}
            step = min(next_stop - self.now, *left.values(), *self.repairs.values(), math.inf)
            step = max(step, 0)
            if self.now + step >= self.settings.horizon - TIE:
                return self.totals
            self.now += step
            for part in left:
                part.age += step
            self.let_repairs_run(step)
            failing = [part for part in left if left[part] <= step + TIE]
            if any(hours <= TIE for hours in self.repairs.values()):
                self.finish_repair()
            elif failing:
                self.fail(failing[0])
            else:
                self.stop()
                next_stop = self.next_stop()

    def works(self, node):
        if node in self.repairs:
            return False
        if node.is_part:
            return not node.failed
        if node.structure == Structure.STANDBY:
            return len(node.running) == node.required and all(map(self.works, node.running))
        working = [member.row for member in node.members if self.works(member)]
        if node.structure != Structure.NETWORK:
            return len(working) >= node.required
        fed_by, reached = self.tree.fed_by, set()
        for _ in working:
            reached |= {r for r in working if r not in fed_by or reached & set(fed_by[r])}
        feeders = {row for member in node.members for row in fed_by.get(member.row, ())}
        return bool(reached - feeders)

    def is_running(self, part):
        if any(node in self.repairs for node in part.path):
            return False
        return not part.failed and all(
            node in node.parent.running
            for node in part.path[:-1]
            if node.parent.structure == Structure.STANDBY
        )

    def spares(self, block):
        busy = block.running + block.stuck
        return [member for member in block.members if member not in busy and self.works(member)]

    def renew(self, unit):
        for node in unit.within():
            self.repairs.pop(node, None)
            node.running, node.stuck = node.members[: node.required], []
            if node.is_part:
                node.life, node.age, node.failed = self.streams.draw(node, True), 0.0, False
        for block in unit.path[1:]:
            if block.structure == Structure.STANDBY:
                block.running += filter(self.works, block.stuck)
                block.stuck = [member for member in block.stuck if not self.works(member)]
                vacant = block.required - len(block.running) - len(block.stuck)
                block.running += self.spares(block)[:vacant]

    def fail(self, part):
        self.totals["part_failures", part.row] += 1
        unit, online = self.unit_of(part), self.settings.group_repair == "online"
        worked = {node: self.works(node) for node in part.path}
        part.failed = True
        outcome = self.spread(part, worked)
        if online:
            worked = {node: self.works(node) for node in unit.path}
            self.repairs[unit] = self.charge(part)
            if outcome == "survived":
                outcome = self.spread(unit, worked)
        if outcome == "absorbed":
            if not online:
                self.charge(part)
            self.renew(unit)
        elif outcome == "stopped":
            self.totals["failures", part.row] += 1
            self.restore_object(part)

    def spread(self, lost, worked):
        for node in lost.path:
            if self.works(node) or not worked[node]:
                return "survived"
            if node.has_reserve and self.streams.draw(node, False) > self.outage_share(node.row):
                return "absorbed"
            block = node.parent
            if block and block.structure == Structure.STANDBY:
                block.running.remove(node)
                if spares := self.spares(block):
                    if self.streams.draw(block, False) <= self.tree.switch[block.row]:
                        block.running.append(spares[0])
                    else:
                        block.stuck.append(node)
        return "stopped"

    def outage_share(self, row):
        restoration = self.tree.diagnose_time[row] + self.tree.replace_time[row]
        return math.exp(-self.tree.time_reserve[row] / restoration)

    def restore_object(self, part):
        if self.settings.group_repair == "online":
            while not self.works(self.root):
                wait = max(min(self.repairs.values()), 0)
                self.totals["downtime", part.row] += wait
                self.let_repairs_run(wait)
                self.finish_repair()
            return
        blocks = [n for n in part.path[1:] if self.tree.is_redundant[n.row]]
        failed = [part]
        if self.settings.group_repair == "all" and blocks:
            failed += [node for node in blocks[-1].within() if node.is_part and node.failed]
        culprits = {self.unit_of(culprit): culprit for culprit in reversed(failed)}
        for unit in self.nodes:
            if unit in culprits and not any(above in culprits for above in unit.path[1:]):
                self.totals["downtime", culprits[unit].row] += self.charge(culprits[unit])
                self.renew(unit)

    def unit_of(self, part):
        return next(node for node in part.path if node.row == self.units[part.row])

    def charge(self, part):
        """Books a repair's cost and gives its time."""
        tree, unit = self.tree, self.units[part.row]
        self.totals["replacements", unit] += 1
        self.totals["cost", part.row] += tree.diagnose_cost[part.row] + tree.replace_cost[unit]
        return tree.diagnose_time[part.row] + tree.replace_time[unit]

    def let_repairs_run(self, hours):
        self.repairs = {unit: left - hours for unit, left in self.repairs.items()}

    def finish_repair(self):
        soonest = min(self.repairs.values())
        self.renew(next(n for n in self.nodes if self.repairs.get(n, math.inf) <= soonest + TIE))

    def ages(self, part):
        law, cv = self.tree.lives.law[part.row], self.tree.lives.cv[part.row]
        if law in (Law.WEIBULL, Law.GAMMA):
            return cv < 1
        return law not in (Law.EXPONENTIAL, Law.NONE)

    def wear(self, node):
        if not node.is_part:
            return max(map(self.wear, node.members))
        return 1.0 if node.failed else node.age / node.life if self.ages(node) else 0.0

    def watched(self):
        covered = [p for p in self.parts if any(node in self.serviced for node in p.path)]
        return [part for part in covered if self.ages(part) and self.is_running(part)]

    def due_for_service(self):
        tree, settings = self.tree, self.settings
        if settings.strategy == "scheduled":
            kinds = {k for k, p in settings.schedule if abs(math.remainder(self.now, p)) < TIE}
            due = [node for node in self.serviced if kinds & set(tree.service[node.row])]
        else:
            due = [node for node in self.serviced if self.wear(node) >= settings.threshold]
        if settings.strategy == "adaptive":
            for part in self.watched():
                seen = self.wear(part) / part.age if part.age else 1 / part.life
                self.rates[part] += settings.smoothing * (seen - self.rates[part])
        return due

    def service_terms(self, row):
        tree, swapped = self.tree, self.tree.replace_probability[row]
        hours = tree.service_time[row] + swapped * np.nan_to_num(tree.replace_time[row])
        return hours, tree.service_cost[row] + swapped * tree.replace_cost[row]

    def stop(self):
        due = self.due_for_service()
        self.stops = self.totals["stops"] = self.stops + 1
        self.let_repairs_run(self.settings.inspection_time)
        for node in due:
            hours, cost = self.service_terms(node.row)
            self.totals["services", node.row] += 1
            self.totals["downtime", node.row] += hours
            self.totals["cost", node.row] += cost
            self.let_repairs_run(hours)
            if not any(above in due for above in node.path[1:]):
                self.renew(node)

    def life_left(self, part):
        return (1 - self.wear(part)) / self.rates[part]

    def next_stop(self, watched=None):
        settings = self.settings
        if settings.strategy == "none":
            return math.inf
        if settings.strategy == "scheduled":
            return min(((self.now + TIE) // p + 1) * p for _, p in settings.schedule)
        first = settings.inspect_every
        if settings.strategy == "condition" or not self.stops:
            return self.now + first
        watched = self.watched() if watched is None else watched
        interval = settings.lead * min(map(self.life_left, watched), default=math.inf)
        return self.now + min(max(interval, first / 10), first * 10)
