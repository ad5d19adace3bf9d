"""A slow, obvious simulator of the plant model, to hold the kernel against.

It keeps no counters and no calendar: before every step it looks at every part, job and order again.
Given the kernel's random numbers, it must reproduce each run exactly.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from engine.model import HOURS_PER_YEAR, Structure, effects_of, week_of
from tests.simulation.plain import TIE, PlainRun
from tests.simulation.plain_hours import Hours
from tests.simulation.plain_shocks import Shocks
from tests.simulation.plain_supplies import Supplies

CAUSES = ("unseen", "waiting for a spare", "waiting for a crew", "work")


@dataclass(eq=False)
class Job:
    unit: object
    part: object
    opened: float
    length: float
    has_spare: bool = False
    begun: bool = False  # from then on, `length` is the work that is left
    has_crew: bool = False
    deferred: bool = False
    found_at: float | None = None  # of a hidden failure, whose `unit` is the part
    planned: bool = False  # a renewal, whose `part` is its unit

    @property
    def progress(self):
        if self.planned:
            return -1
        return (self.found_at is None) + self.has_spare + self.begun


class Shelf:
    def __init__(self, stock, lead_time):
        self.stock, self.on_hand, self.lead_time = stock, stock, lead_time
        self.orders, self.waiting = [], []


class PlainPlant(Supplies, Hours, Shocks, PlainRun):
    """`up` is the state of each node as its parent sees it, a time reserve taken into account."""

    def __init__(self, obj, settings, streams):
        self.jobs, self.shelves, self.resting, self.stop_end = [], {}, [], 0.0
        self.up, self.failing_since = defaultdict(lambda: True), {}
        self.years, self.shock_in = defaultdict(Counter), {}
        self.renew_in, self.known_lines, self.due = {}, {}, {}
        self.lacking, self.loads, self.booked, self.held = set(), {}, {}, None
        self.stop_ends, self.counted, self.worked = defaultdict(float), set(), set()
        super().__init__(obj, settings, streams)
        self.loads, self.machines = self.find_loads(), list(filter(self.is_machine, self.nodes))
        tested = (p for p in self.parts if self.is_tested(p) and self.tree.can_fail[p.row])
        self.with_tests = {node for part in tested for node in part.path}
        for part in self.parts:
            assert math.isclose(self.own_rate(part), 1 / streams.mean_life(part))

    def run(self):
        start = self.settings.start_age
        self.coming_stop = self.next_stop()
        self.play(start)
        self.set_ages()
        self.count_stops(None)
        self.totals, self.years = Counter(), defaultdict(Counter)
        self.play(start + self.settings.horizon)
        return self.totals

    def play(self, until):
        self.act(lambda: None)
        while True:
            running = self.up[self.root] and self.now >= self.stop_end - TIE
            running = running and any(map(self.is_at_work, self.machines or [self.root]))
            by_calendar = self.settings.ageing_while_down or running
            ageing = by_calendar and self.is_wanted()

            def goes_on(node, ageing=ageing, by_calendar=by_calendar):
                return by_calendar if node in self.with_tests else ageing

            parts = [part for part in self.parts if self.is_running(part)]
            events = self.job_events()
            events += [
                (self.now + part.life - part.age, lambda part=part: self.fail(part))
                for part in parts
                if goes_on(part) or part.life - part.age <= TIE
            ]
            renewing = [n for n in self.renew_in if self.ages_as_a_whole(n, self.is_tested(n))]
            events += [
                (self.now + self.renew_in[node], lambda node=node: self.fall_due(node))
                for node in sorted(renewing, key=self.nodes.index)
                if ageing or self.renew_in[node] <= TIE
            ]
            shocking = [b for b in self.shock_in if goes_on(b) and self.ages_as_a_whole(b)]
            events += [(self.now + self.shock_in[b], lambda b=b: self.shock(b)) for b in shocking]
            events += [
                (self.now + self.tree.time_reserve[node.row] - used, lambda n=node: self.expire(n))
                for node, used in self.failing_since.items()
                if self.is_wanted()
            ]
            year_end = self.settings.start_age + (self.year() + 1) * HOURS_PER_YEAR
            events += [(year_end, lambda: None), (self.stop_time(), self.stop)]
            ends = (self.stop_end, *self.stop_ends.values())
            events += [(end, self.end_rests) for end in ends if end > self.now + TIE]
            events += [(self.now, self.end_rests)] * any(map(self.has_rested, self.resting))
            events.append((self.next_edge(self.now), lambda: None))
            soonest = min(time for time, _ in events)
            step = max(min(soonest, until) - self.now, 0)
            self.count_hours(step)
            for job in filter(self.advances, list(self.jobs)):
                job.length -= step
            for node in self.failing_since if self.is_wanted() else ():
                self.failing_since[node] += step
            self.now += step
            for part in filter(goes_on, parts):
                part.age += step
            for node in renewing if ageing else ():
                self.renew_in[node] -= step
            for block in shocking:
                self.shock_in[block] -= step
            if soonest >= until - TIE:
                return
            self.act(next(action for time, action in events if time <= soonest + TIE))

    def act(self, action):
        failed = action()
        self.settle_needs()
        if all(time > self.now + TIE for time, _ in self.job_events()):
            self.send_crews()
        self.count_stops(failed)

    def count_stops(self, failed):
        machines = self.machines or [self.root]
        for machine in machines:
            jobs = [
                job for job in map(self.blamed, (self.root, machine)) if job and not job.planned
            ]
            if not jobs:
                self.counted.discard(machine)
            elif machine not in self.counted and self.is_wanted():
                self.counted.add(machine)
                self.book("failures", (failed or jobs[0].part).row, 1 / len(machines))

    def year(self):
        return int((self.now - self.settings.start_age + TIE) // HOURS_PER_YEAR)

    def book(self, name, row, amount):
        self.totals[name, row] += amount
        self.years[self.year()][name] += amount

    def count_hours(self, hours):
        self.totals["crew hours"] += hours * sum(map(self.advances, self.jobs))
        if not self.is_wanted():
            return
        machines, in_stop = self.machines or [self.root], self.now < self.stop_end - TIE
        each, whole = hours / len(machines), self.blamed(self.root)
        for machine in machines:
            if jobs := list(filter(None, (whole, self.blamed(machine)))):
                job = max(jobs, key=self.rank)
                self.book("downtime", job.part.row, each)
                progress = job.progress - (job.begun and not self.advances(job))
                self.totals["planned" if job.planned else CAUSES[progress]] += each
            elif in_stop or not self.is_at_work(machine):
                self.book("downtime", None, each)
                self.totals["planned"] += each
        self.totals["lost"] += hours * (1 if in_stop else 1 - self.output(self.root))

    def rank(self, job):
        return job.progress, job.has_spare and self.is_called(job)

    def blamed(self, top):
        jobs = [] if self.up[top] else [job for job in self.jobs if job.begun or not job.planned]
        jobs = [job for job in jobs if top in self.held_down(job)]
        assert jobs or self.up[top]
        return max(jobs, key=self.rank, default=None)

    def is_at_work(self, machine):
        return self.up[machine] and self.now >= self.stop_ends[machine] - TIE

    # The tree.

    def works(self, node):
        return self.up[node]

    def in_work(self, node):
        return node in self.worked

    def is_tested(self, node):
        return node.is_part and self.tree.plant.test_every[node.row] > 0

    def is_running(self, part):
        return not part.failed and self.ages_as_a_whole(part, self.is_tested(part))

    def ages_as_a_whole(self, node, even_waiting=False):
        if not self.worked.union(self.resting).isdisjoint(node.path):
            return False
        machine = node.machine
        if machine and not (self.settings.ageing_while_down or self.is_at_work(machine)):
            return False
        return all(
            member in member.parent.running or (even_waiting and self.up[member])
            for member in node.in_standby
        )

    def waits(self, node):
        return any(m in self.spares(m.parent) for m in node.in_standby)

    def reveal(self, node):
        for job in self.jobs:
            if job.found_at is not None and node in job.unit.path:
                job.found_at = self.now

    def call_on(self, member):
        if not self.waits(member.parent):
            self.reveal(member)

    def has_enough(self, node):
        if node.structure in (Structure.SERIES, Structure.FLEET):
            return all(self.up[member] or self.is_loose(member) for member in node.members)
        return PlainRun.works(self, node)

    def settle(self, changed, expired=None):
        for node in changed.path:
            sound = self.has_enough(node) and not self.in_work(node)
            sound = sound and node not in self.lacking and node is not self.held
            if sound or not self.up[node] or node is expired:
                self.failing_since.pop(node, None)
            elif node.has_reserve:
                self.failing_since.setdefault(node, 0.0)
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
        elif self.up[member] and self.tree.plant.switch_back[block.row] == 1:
            last = max([*block.running, member], key=block.members.index)
            if last is not member:
                block.running[block.running.index(last)] = member
                self.call_on(member)

    def renew(self, unit):
        for node in unit.within():
            node.running, node.stuck = node.members[: node.required], []
            if node is not unit:
                self.failing_since.pop(node, None)
                self.lacking.discard(node)
                self.up[node] = True
            self.booked.pop(node, None)
            self.draw_shock(node)
            self.count_from(node, 0)
            if node.is_part:
                node.life, node.age, node.failed = self.streams.draw(node, True), 0.0, False
        # It comes back only once it is known what the new rows within it lack.
        self.held = unit if unit in self.failing_since or not self.up[unit] else None
        self.settle_needs()
        self.held = None
        self.settle(unit)
        self.settle_needs()

    def fail(self, part):
        self.totals["part_failures", part.row] += 1
        unit, tree = self.unit_of(part), self.tree
        mean = tree.diagnose_time[part.row] + tree.replace_time[unit.row]
        length = self.streams.length(unit, mean, tree.plant.replace_cv[unit.row])
        part.failed, period = True, tree.plant.test_every[part.row]
        hidden = period and (self.waits(part) or not part.in_standby)
        booked = self.booked.get(part, math.inf)
        hidden = not self.drop_renewal(part) and hidden
        if hidden:
            test = min(period * math.ceil(self.now / period), booked)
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

    def lowers_output(self, node):
        hours = self.renewal_terms(node)[0]
        return hours > 0 and effects_of(self.tree, [node.row], [hours])[0].output < 1

    def awaits_shutdown(self, node):
        return bool(self.settings.shutdown_every) and self.lowers_output(node)

    def count_from(self, node, age):
        if (every := self.tree.plant.renew_every[node.row]) and not node.is_group:
            if self.awaits_shutdown(node):
                share = week_of(self.settings.running_hours).share
                every = max(every - self.settings.shutdown_every * share / 2, 1e-3)
            self.renew_in[node] = max(every - age, 0)

    def fall_due(self, node):
        del self.renew_in[node]
        time = self.next_shutdown() if self.awaits_shutdown(node) else self.now
        if own := [job for job in self.jobs if job.unit is node]:
            if own[0].found_at is not None:
                own[0].found_at = min(own[0].found_at, time)
        elif node not in self.booked and not (node.is_part and node.failed):
            self.booked[node] = self.due[node] = time
            if time == self.now:
                self.call_up(node)

    def call_up(self, node):
        del self.booked[node]
        if node not in self.renew_in:
            self.jobs.append(Job(node, node, self.now, self.renewal_terms(node)[0], planned=True))

    def renewal_terms(self, node):
        tree, row = self.tree, node.row
        usual = tree.replace_time[row], tree.replace_cost[row]
        if tree.service_time[row] or tree.service_cost[row]:
            usual = self.service_terms(row)
        own = tree.plant.renew_time[row], tree.plant.renew_cost[row]
        return [blank if math.isnan(x) else x for x, blank in zip(own, usual, strict=True)]

    def drop_renewal(self, node):
        self.booked.pop(node, None)
        waiting = [j for j in self.jobs if j.unit is node and j.planned and not j.begun]
        self.jobs = [job for job in self.jobs if job not in waiting]
        return bool(waiting)

    def in_the_way(self, unit):
        """The job, if any, for which a renewal of the unit must wait."""
        known = [j for j in self.jobs if (j.begun if j.planned else j.found_at is None)]
        blocks = [n for n in unit.path if not n.is_part and self.tree.is_redundant[n.row]]
        for job in known if blocks and blocks[-1] is not unit else ():
            if blocks[-1] in job.unit.path:
                return job
        if not self.loads or self.stops_alone(unit):
            return None
        machine = unit.machine
        known = [j for j in known if not machine or j.unit.machine in (machine, None)]
        known = [job for job in known if not self.stops_alone(job.unit)]
        if known and self.would_stop([unit, *(job.unit for job in known)]):
            return max(known, key=lambda job: not job.planned)
        return None

    def stops_alone(self, unit):
        stops = effects_of(self.tree, [unit.row])[0].stops
        assert stops == self.would_stop([unit], exactly=True)
        return stops

    def may_renew(self, job):
        unit, twin, time = job.unit, self.in_the_way(job.unit), self.now
        if self.awaits_shutdown(unit):
            time = self.next_shutdown() if twin and not twin.planned else time
        elif not twin:
            time, latest = self.first_chance(self.on_shift, job.length), self.due[unit] + 2 * 168
            if self.lowers_output(unit) and self.has_idle_hours() and self.now < latest - TIE:
                longest = max(length for _, length in self.stretches(self.is_idle, self.now))
                time = min(self.first_chance(self.is_idle, job.length, longest), latest)
        if time > self.now + TIE:
            self.jobs.remove(job)
            self.booked[unit] = time
        job.deferred = bool(twin)
        return not twin and job in self.jobs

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

    def is_nonstop(self, job):
        if job.planned:
            return self.awaits_shutdown(job.unit)
        return self.settings.on_call and self.urgency(job) > 0

    def advances(self, job):
        return job.has_crew and (self.on_shift() or self.is_nonstop(job))

    def job_events(self):
        events = [
            (shelf.orders[0], lambda shelf=shelf: self.deliver(shelf))
            for shelf in self.shelves.values()
            if shelf.orders
        ]
        own = {
            node: (time, lambda node=node: self.call_up(node)) for node, time in self.booked.items()
        }
        for job in self.jobs:
            if job.found_at is not None:
                own[job.unit] = job.found_at, lambda job=job: self.find(job)
            elif self.advances(job) or (job.has_crew and job.length <= TIE):
                own[job.unit] = self.now + job.length, lambda job=job: self.close(job.unit)
            elif not (job.planned or self.is_called(job)):
                own[job.unit] = job.opened + self.settings.call_out, lambda: None
        return events + [own[node] for node in sorted(own, key=self.nodes.index)]

    def waits_for_a_crew(self, job):
        is_ready = not job.deferred if job.planned else job.has_spare and self.is_called(job)
        if not self.on_shift():
            is_ready = is_ready and self.is_nonstop(job)
        return is_ready and not job.has_crew

    def send_crews(self):
        while ready := list(filter(self.waits_for_a_crew, self.jobs)):
            manned = [job for job in self.jobs if job.has_crew]
            standing = [job for job in manned if not self.advances(job)]
            is_free = len(manned) < (self.settings.crews or math.inf)
            if not (is_free or standing):
                return
            job = max(ready, key=lambda job: (self.urgency(job), job.begun))
            if job.planned and not job.begun and not self.may_renew(job):
                continue
            if not is_free:
                standing[-1].has_crew = False
            if not job.begun:
                self.totals["services" if job.planned else "replacements", job.unit.row] += 1
                cost = self.tree.diagnose_cost[job.part.row] + self.tree.replace_cost[job.unit.row]
                cost = self.renewal_terms(job.unit)[1] if job.planned else cost
                self.book("cost", job.part.row, cost)
            job.begun = job.has_crew = True
            self.worked.add(job.unit)
            self.settle(job.unit)
            self.settle_needs()

    def close(self, unit):
        for job in [job for job in self.jobs if unit in job.unit.path]:
            self.jobs.remove(job)
            self.worked.discard(job.unit)
            shelf = self.shelf_of(job)
            if job in shelf.waiting:
                shelf.waiting.remove(job)
            elif job.progress == 2 and shelf.lead_time:
                shelf.on_hand += 1
                self.hand_out(shelf)
        for job in self.jobs:
            job.deferred = False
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
        left = self.warning(part) if self.warning(part) >= 0 else super().life_left(part)
        return left / (1 if self.is_tested(part) else week_of(self.settings.running_hours).share)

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

    def has_rested(self, node):
        return max(self.stop_end, self.stop_ends[node.machine]) <= self.now + TIE

    def end_rests(self):
        self.resting = [node for node in self.resting if not self.has_rested(node)]

    def stop_time(self):
        lengths = [
            self.settings.inspection_time,
            *(self.service_terms(n.row)[0] for n in self.serviced),
        ]
        if any(lengths) and self.has_idle_hours() and self.coming_stop < math.inf:
            return self.next_when(self.is_idle, self.coming_stop)
        return self.coming_stop

    def as_planned(self, ask):
        """As if the stop had not had to wait."""
        now, self.now = self.now, self.coming_stop
        answer, self.now = ask(), now
        return answer

    def stop(self):
        is_scheduled = self.settings.strategy == "scheduled"
        due = self.as_planned(self.due_for_service) if is_scheduled else self.due_for_service()
        self.stops += 1
        self.book("cost", None, self.settings.inspection_cost)
        begins, hours_of = (
            max(self.stop_end, self.now),
            Counter({None: self.settings.inspection_time}),
        )
        for node in due:
            hours, cost = self.service_terms(node.row)
            hours_of[node.machine] += hours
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
        watched = self.watched()
        self.stop_end = begins + hours_of[None]
        for machine in self.machines:
            if hours_of[machine] or self.stop_ends[machine] > self.now + TIE:
                own = hours_of[None] + hours_of[machine]
                self.stop_ends[machine] = max(self.stop_ends[machine], begins) + own
        self.coming_stop = self.as_planned(lambda: self.next_stop(watched))
