"""A slow, obvious simulator of the plant model, to hold the kernel against.

It keeps no counters and no calendar: before every step it looks at every part, job and order again.
Given the kernel's random numbers, it must reproduce each run exactly.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from engine.model import HOURS_PER_YEAR, Structure
from tests.simulation.plain import TIE, PlainRun

CAUSES = ("unseen", "waiting for a spare", "waiting for a crew", "work")


@dataclass(eq=False)
class Job:
    unit: object
    part: object
    opened: float
    length: float
    has_spare: bool = False
    ends: float | None = None
    found_at: float | None = None  # of a hidden failure, whose `unit` is the part
    planned: bool = False  # a renewal, whose `part` is its unit

    @property
    def progress(self):
        if self.planned:
            return -1
        return (self.found_at is None) + self.has_spare + (self.ends is not None)


class Shelf:
    def __init__(self, stock, lead_time):
        self.stock, self.on_hand, self.lead_time = stock, stock, lead_time
        self.orders, self.waiting = [], []


class PlainPlant(PlainRun):
    """`up` is the state of each node as its parent sees it, a time reserve taken into account."""

    def __init__(self, obj, settings, streams):
        self.jobs, self.shelves, self.resting, self.stop_end = [], {}, [], 0.0
        self.up, self.failing_since = defaultdict(lambda: True), {}
        self.years, self.shock_in = defaultdict(Counter), {}
        self.renew_in, self.known_lines = {}, {}
        super().__init__(obj, settings, streams)
        for part in self.parts:
            assert math.isclose(self.own_rate(part), 1 / streams.mean_life(part))

    def run(self):
        start = self.settings.start_age
        self.coming_stop = self.next_stop()
        self.play(start)
        self.set_ages()
        self.totals, self.years = Counter(), defaultdict(Counter)
        self.play(start + self.settings.horizon)
        return self.totals

    def play(self, until):
        self.act(lambda: None)
        while True:
            ageing = self.settings.ageing_while_down or (
                self.up[self.root] and self.now >= self.stop_end - TIE
            )
            running = [part for part in self.parts if self.is_running(part)]
            events = self.job_events()
            events += [
                (self.now + part.life - part.age, lambda part=part: self.fail(part))
                for part in running
                if ageing or part.life - part.age <= TIE
            ]
            renewing = [n for n in self.renew_in if self.ages_as_a_whole(n, self.is_tested(n))]
            events += [
                (self.now + self.renew_in[node], lambda node=node: self.fall_due(node))
                for node in sorted(renewing, key=self.nodes.index)
                if ageing or self.renew_in[node] <= TIE
            ]
            shocking = [b for b in self.shock_in if ageing and self.ages_as_a_whole(b)]
            events += [(self.now + self.shock_in[b], lambda b=b: self.shock(b)) for b in shocking]
            events += [
                (since + self.tree.time_reserve[node.row], lambda node=node: self.expire(node))
                for node, since in self.failing_since.items()
            ]
            year_end = self.settings.start_age + (self.year() + 1) * HOURS_PER_YEAR
            events += [(year_end, lambda: None), (self.coming_stop, self.stop)]
            if self.stop_end > self.now + TIE or self.resting:
                events.append((self.stop_end, self.end_stop))
            soonest = min(time for time, _ in events)
            step = max(min(soonest, until) - self.now, 0)
            self.count_hours(step)
            self.now += step
            for part in running if ageing else ():
                part.age += step
            for node in renewing if ageing else ():
                self.renew_in[node] -= step
            for block in shocking:
                self.shock_in[block] -= step
            if soonest >= until - TIE:
                return
            self.act(next(action for time, action in events if time <= soonest + TIE))

    def act(self, action):
        had_failed = self.has_failed()
        failed = action()
        if all(time > self.now + TIE for time, _ in self.job_events()):
            self.send_crews()
        if self.has_failed() and not had_failed:
            self.book("failures", (failed or self.blamed().part).row, 1)

    def has_failed(self):
        return not self.up[self.root] and not self.blamed().planned

    def year(self):
        return int((self.now - self.settings.start_age + TIE) // HOURS_PER_YEAR)

    def book(self, name, row, amount):
        self.totals[name, row] += amount
        self.years[self.year()][name] += amount

    def count_hours(self, hours):
        self.totals["crew hours"] += hours * sum(job.ends is not None for job in self.jobs)
        if not self.up[self.root]:
            job = self.blamed()
            self.book("downtime", job.part.row, hours)
            self.totals["planned" if job.planned else CAUSES[job.progress]] += hours
        elif self.now < self.stop_end - TIE:
            self.book("downtime", None, hours)
            self.totals["planned"] += hours
        else:
            self.book("partial", None, hours * (1 - self.output(self.root)))

    def output(self, node):
        if not self.up[node]:
            return 0
        if node.is_part or node in self.failing_since or node.structure == Structure.NETWORK:
            return 1
        if node.structure == Structure.SERIES:
            return min(map(self.output, node.members))
        running, total = node.running if node.structure == Structure.STANDBY else node.members, 0
        for member in running:
            given = math.nan if member.is_group else self.tree.plant.capacity[member.row]
            total += (1 / node.required if math.isnan(given) else given) * self.output(member)
        return min(total, 1)

    def blamed(self):
        def rank(job):
            return job.progress, job.has_spare and self.is_called(job)

        return max(filter(self.is_urgent, self.jobs), key=rank)

    # The tree.

    def works(self, node):
        return self.up[node]

    def in_work(self, node):
        return any(job.unit is node and job.ends is not None for job in self.jobs)

    def is_tested(self, node):
        return node.is_part and self.tree.plant.test_every[node.row] > 0

    def is_running(self, part):
        return not part.failed and self.ages_as_a_whole(part, self.is_tested(part))

    def ages_as_a_whole(self, node, even_waiting=False):
        if any(self.in_work(above) or above in self.resting for above in node.path):
            return False
        return all(
            member in member.parent.running or (even_waiting and self.up[member])
            for member in self.standby_members(node)
        )

    def standby_members(self, node):
        return [n for n in node.path[:-1] if n.parent.structure == Structure.STANDBY]

    def waits(self, node):
        return any(m in self.spares(m.parent) for m in self.standby_members(node))

    def reveal(self, node):
        for job in self.jobs:
            if job.found_at is not None and node in job.unit.path:
                job.found_at = self.now

    def call_on(self, member):
        if not self.waits(member.parent):
            self.reveal(member)

    def draw_shock(self, block):
        if rate := self.shock_rate(block):
            self.shock_in[block] = self.streams.exponential(block) / rate

    def line_of(self, member):
        """Its rows of parts, the gravest first: each with its copies, and the rate of them all."""
        tree, plant, copies = self.tree, self.tree.plant, defaultdict(list)
        for part in member.within():
            if part.is_part and tree.can_fail[part.row]:
                copies[part.row].append(part)

        def gravity(parts):
            part, unit = parts[0], self.units[parts[0].row]
            within = part.path[1 : part.path.index(member) + 1]
            hours = plant.test_every[part.row] / 2 + tree.diagnose_time[part.row]
            hours += tree.replace_time[unit] + (0 if plant.stock[unit] else plant.lead_time[unit])
            hours -= sum(tree.time_reserve[n.row] for n in part.path if n.has_reserve)
            return any(tree.is_redundant[node.row] for node in within), -hours

        return [
            (parts, len(parts) * self.own_rate(parts[0], member.parent))
            for parts in sorted(copies.values(), key=gravity)
        ]

    def beta(self, block):
        return 0 if block.is_part else np.nan_to_num(self.tree.plant.common_cause[block.row])

    def own_rate(self, part, block=None):
        """What the shocks on the blocks above this one leave of the part's failure rate."""
        rate = 1 / self.tree.lives.mean[part.row]
        for member in (block or part).path[:-1]:
            if self.beta(member.parent):
                left = self.lines(member.parent)[0]
                for parts, length in self.lines(member.parent)[1][member]:
                    if part in parts:
                        rate *= 1 - self.beta(member.parent) * min(max(left / length, 0), 1)
                    left -= length
        return rate

    def lines(self, block):
        """The length of the second longest, and each member's."""
        if block not in self.known_lines:
            lines = {member: self.line_of(member) for member in block.members}
            lengths = sorted(sum(length for _, length in line) for line in lines.values())
            self.known_lines[block] = [0, *lengths][-2], lines
        return self.known_lines[block]

    def shock_rate(self, block):
        return self.beta(block) and self.beta(block) * self.lines(block)[0]

    def shock(self, block):
        self.draw_shock(block)
        (reach, lines), last = self.lines(block), None
        point = self.streams.draw(block, False) * reach
        for member in block.members:
            start = 0
            for parts, length in lines[member]:
                if start <= point < start + length:
                    part = parts[int((point - start) / min(length, reach - start) * len(parts))]
                    if not part.failed and not any(map(self.in_work, part.path)):
                        last = self.fail(part)
                start += length
        return last

    def settle(self, changed, expired=None):
        for node in changed.path:
            sound = super().works(node) and not self.in_work(node)
            if sound or not self.up[node] or node is expired:
                self.failing_since.pop(node, None)
            elif node.has_reserve:
                self.failing_since.setdefault(node, self.now)
            was_up, self.up[node] = self.up[node], sound or node in self.failing_since
            block = node.parent
            if block and block.structure == Structure.STANDBY and was_up != self.up[node]:
                self.regroup(block, node)

    def regroup(self, block, member):
        if member in block.running:
            block.running.remove(member)
            spares = self.spares(block)
            for other in block.members[: block.members.index(spares[0]) if spares else None]:
                if not self.up[other] and other not in block.stuck:
                    self.call_on(other)
            if spares:
                if self.streams.draw(block, False) <= self.tree.switch[block.row]:
                    block.running.append(spares[0])
                    self.call_on(spares[0])
                else:
                    block.stuck.append(member)
        elif member in block.stuck:
            block.stuck.remove(member)
            block.running.append(member)
            self.call_on(member)
        elif self.up[member] and len(block.running) + len(block.stuck) < block.required:
            block.running.append(member)
            self.call_on(member)

    def renew(self, unit):
        for node in unit.within():
            node.running, node.stuck = node.members[: node.required], []
            self.failing_since.pop(node, None)
            self.up[node] = self.up[node] or node is not unit
            self.draw_shock(node)
            self.count_from(node, 0)
            if node.is_part:
                node.life, node.age, node.failed = self.streams.draw(node, True), 0.0, False
        self.settle(unit)

    def fail(self, part):
        self.totals["part_failures", part.row] += 1
        unit, tree = self.unit_of(part), self.tree
        mean = tree.diagnose_time[part.row] + tree.replace_time[unit.row]
        length = self.streams.length(unit, mean, tree.plant.replace_cv[unit.row])
        part.failed, period = True, tree.plant.test_every[part.row]
        hidden = period and (self.waits(part) or not self.standby_members(part))
        hidden = not self.drop_renewal(part) and hidden
        if hidden:
            test = period * math.ceil(self.now / period)
            self.jobs.append(Job(part, part, self.now, length, found_at=test))
        self.settle(part)
        if not hidden:
            self.open_job(part, length)
        return part

    def open_job(self, part, length):
        self.drop_renewal(self.unit_of(part))
        if not any(job.unit is self.unit_of(part) for job in self.jobs):
            self.jobs.append(job := Job(self.unit_of(part), part, self.now, length))
            self.ask(job)

    def find(self, job):
        self.jobs.remove(job)
        self.open_job(job.part, job.length)

    def expire(self, node):
        self.settle(node, expired=node)

    # Planned renewals.

    def count_from(self, node, age):
        if (every := self.tree.plant.renew_every[node.row]) and not node.is_group:
            self.renew_in[node] = max(every - age, 0)

    def fall_due(self, node):
        del self.renew_in[node]
        if any(job.unit is node for job in self.jobs):
            self.reveal(node) if node.is_part else None
        elif not (node.is_part and node.failed):
            self.jobs.append(Job(node, node, self.now, self.renewal_terms(node)[0], planned=True))

    def renewal_terms(self, node):
        tree, row = self.tree, node.row
        if tree.service_time[row] or tree.service_cost[row]:
            return self.service_terms(row)
        return tree.replace_time[row], tree.replace_cost[row]

    def drop_renewal(self, node):
        waiting = [j for j in self.jobs if j.unit is node and j.planned and j.ends is None]
        self.jobs = [job for job in self.jobs if job not in waiting]
        return bool(waiting)

    def may_begin(self, job):
        if not job.planned:
            return job.progress == 2 and self.is_called(job)
        blocks = [n for n in job.unit.path if not n.is_part and self.tree.is_redundant[n.row]]
        return job.ends is None and not any(
            other.ends is not None if other.planned else other.found_at is None
            for other in self.jobs
            if blocks and blocks[-1] is not job.unit and blocks[-1] in other.unit.path
        )

    # Spares and crews.

    def shelf_of(self, job):
        plant = self.tree.plant
        row = plant.shelf[job.unit.row]
        return self.shelves.setdefault(row, Shelf(plant.stock[row], plant.lead_time[row]))

    def ask(self, job):
        shelf = self.shelf_of(job)
        if not shelf.lead_time:
            job.has_spare = True
            return
        shelf.waiting.append(job)
        if shelf.on_hand + len(shelf.orders) - len(shelf.waiting) < shelf.stock:
            shelf.orders.append(self.now + shelf.lead_time)
        self.hand_out(shelf)

    def hand_out(self, shelf):
        while shelf.on_hand and shelf.waiting:
            shelf.on_hand -= 1
            shelf.waiting.pop(0).has_spare = True

    def deliver(self, shelf):
        shelf.orders.pop(0)
        shelf.on_hand += 1
        self.hand_out(shelf)

    def is_called(self, job):
        return self.now >= job.opened + self.settings.call_out - TIE

    def is_urgent(self, job):
        begun = not job.planned or job.ends is not None
        return begun and not any(self.up[node] for node in job.unit.path)

    def job_events(self):
        events = [
            (shelf.orders[0], lambda shelf=shelf: self.deliver(shelf))
            for shelf in self.shelves.values()
            if shelf.orders
        ]
        for job in sorted(self.jobs, key=lambda job: self.nodes.index(job.unit)):
            if job.found_at is not None:
                events.append((job.found_at, lambda job=job: self.find(job)))
            elif job.ends is not None:
                events.append((job.ends, lambda job=job: self.close(job.unit)))
            elif not (job.planned or self.is_called(job)):
                events.append((job.opened + self.settings.call_out, lambda: None))
        return events

    def send_crews(self):
        while sum(job.ends is not None for job in self.jobs) < (self.settings.crews or math.inf):
            ready = list(filter(self.may_begin, self.jobs))
            if not ready:
                return
            job = next(filter(self.is_urgent, ready), ready[0])
            job.ends = self.now + job.length
            self.totals["services" if job.planned else "replacements", job.unit.row] += 1
            cost = self.tree.diagnose_cost[job.part.row] + self.tree.replace_cost[job.unit.row]
            self.book(
                "cost", job.part.row, self.renewal_terms(job.unit)[1] if job.planned else cost
            )
            self.settle(job.unit)

    def close(self, unit):
        for job in [job for job in self.jobs if unit in job.unit.path]:
            self.jobs.remove(job)
            shelf = self.shelf_of(job)
            if job in shelf.waiting:
                shelf.waiting.remove(job)
            elif job.progress == 2 and shelf.lead_time:
                shelf.on_hand += 1
                self.hand_out(shelf)
        self.renew(unit)

    def set_ages(self):
        age_of = self.tree.plant.age
        aged = [p for p in self.parts if self.tree.can_fail[p.row] and age_of[p.row] >= 0]
        aged += (n for n in self.nodes if self.is_aged_assembly(n))
        for row in sorted(aged, key=self.nodes.index):
            for node in row.path:
                if self.in_work(node) or (row.is_part and row.failed and node is self.unit_of(row)):
                    self.close(node)
        for row in aged:
            self.count_from(row, age_of[row.row])
            if row.is_part:
                row.age = age_of[row.row]
                row.life = self.streams.life_beyond(row, row.age)

    def is_aged_assembly(self, node):
        renewed = self.tree.plant.renew_every[node.row] and not (node.is_part or node.is_group)
        return renewed and self.tree.plant.age[node.row] >= 0

    # Planned stops.

    def wear(self, node):
        """A failed part that is known of has its job already, and calls for no service."""
        if node.is_part and (node.failed or self.in_work(node)):
            return 1 if any(j.unit is node and j.found_at is not None for j in self.jobs) else -1
        if node.is_part and self.warning(node) >= 0:
            return 1 if node.life - node.age <= self.warning(node) else -1
        return super().wear(node)

    def warning(self, part):
        return self.tree.plant.warning_time[part.row] if self.tree.can_fail[part.row] else math.nan

    def ages(self, part):
        return super().ages(part) or self.warning(part) >= 0

    def life_left(self, part):
        return self.warning(part) if self.warning(part) >= 0 else super().life_left(part)

    def efficiency(self, node):
        if not node.is_part:
            return min(map(self.efficiency, node.members))
        given = [e for above in node.path if (e := self.tree.efficiency[above.row]) >= 0]
        counts = self.settings.partial_service and self.tree.can_fail[node.row]
        return given[0] if given and counts else 1

    def is_made_new(self, node):
        if not node.is_part:
            return self.efficiency(node) == 1
        if node.failed or self.in_work(node):
            return False
        return self.efficiency(node) == 1 or self.streams.draw(node, False) < self.efficiency(node)

    def end_stop(self):
        self.resting = []

    def stop(self):
        due = self.due_for_service()
        self.stops += 1
        self.book("cost", None, self.settings.inspection_cost)
        self.stop_end = max(self.stop_end, self.now) + self.settings.inspection_time
        for node in due:
            hours, cost = self.service_terms(node.row)
            self.stop_end += hours
            self.totals["services", node.row] += 1
            self.book("cost", node.row, cost)
            if not any(above in due for above in node.path[1:]):
                self.reveal(node)
                self.resting += [node] if self.settings.ageing_while_down else []
                for inner in node.within():
                    if self.is_made_new(inner):
                        self.count_from(inner, 0)
                        if inner.is_part:
                            inner.life, inner.age = self.streams.draw(inner, True), 0.0
        self.coming_stop = self.next_stop()
