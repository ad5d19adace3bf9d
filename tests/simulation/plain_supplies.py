"""Supplies, partial effects and fleets, for the plain simulator of plants."""

import math

from engine.model import Structure


class Supplies:
    def clauses(self, load):
        """The nodes that it needs: of each row, the copy that is nearest to it."""

        def nearest(row):
            above = next(node for node in load.path if node.row in self.tree.path(row))
            return next(node for node in above.within() if node.row == row)

        return [list(map(nearest, clause)) for clause in self.tree.plant.needs[load.row]]

    def is_whole(self, node):
        """Not one of the copies within a group."""
        return node.is_group == self.tree.is_group[node.row]

    def find_loads(self):
        loads = [n for row in self.tree.plant.needs for n in self.nodes if n.row == row]
        return {load: self.clauses(load) for load in loads if self.is_whole(load)}

    def is_live(self, supply):
        cut = any(self.in_work(above) or above in self.lacking for above in supply.path[1:])
        return self.up[supply] and not cut

    def settle_needs(self):
        for load, clauses in self.loads.items():
            lacks = not all(any(map(self.is_live, clause)) for clause in clauses)
            if lacks != (load in self.lacking):
                self.lacking ^= {load}
                self.settle(load)

    def left_when_down(self, node):
        return self.tree.plant.when_down[node.row] * self.is_whole(node)

    def is_machine(self, node):
        return node.machine is node

    def is_loose(self, node):
        return self.is_machine(node) or self.left_when_down(node) > 0

    def held_down(self, job):
        """All the nodes to which a chain of nodes that are down leads from the job."""
        starts, cut = [job.unit], [job.unit] * self.in_work(job.unit)
        if not cut and job.found_at is None:
            hidden = [other.unit for other in self.jobs if other.found_at is not None]
            parts = (p for p in job.unit.within() if p.is_part and p.failed and p not in hidden)
            starts += (part for part in parts if self.unit_of(part) is job.unit)
        while True:
            down = set()
            for start in starts:
                for node in start.path:
                    if self.up[node]:
                        break
                    down.add(node)
                    if self.is_loose(node):
                        break
            more = [
                load
                for load, clauses in self.loads.items()
                for clause in clauses
                if load not in cut and not any(map(self.is_live, clause))
                if any(supply in down or set(supply.path[1:]) & set(cut) for supply in clause)
            ]
            if not more:
                return down
            starts, cut = starts + more, cut + more

    def urgency(self, job):
        if job.planned:
            return 0
        down = self.held_down(job)
        costly = any(
            self.left_when_down(node) and all(self.left_when_down(n) < 1 for n in node.path)
            for node in down
        )
        return 3 if self.root in down else 2 if any(map(self.is_machine, down)) else int(costly)

    def would_stop(self, units, exactly=False):
        """The object or a machine, with only these out. Unless `exactly`, a network is trusted to
        do without one member and no more."""
        cut = set(units)

        def is_down(node):
            if node in cut or node.is_part or node.structure == Structure.FLEET:
                return node in cut
            lost = [m for m in node.members if is_down(m) and not self.is_loose(m)]
            if node.structure != Structure.NETWORK:
                return len(node.members) - len(lost) < node.required
            return not self.is_joined(node, lost) if exactly else len(lost) > 1

        for load, clauses in self.loads.items():
            if any(all(is_down(s) or cut & set(s.path) for s in c) for c in clauses):
                cut.add(load)
        return is_down(self.root) or any(map(is_down, self.machines))

    def is_joined(self, network, lost):
        working = [member.row for member in network.members if member not in lost]
        fed_by, reached = self.tree.fed_by, set()
        for _ in working:
            reached |= {r for r in working if r not in fed_by or reached & set(fed_by[r])}
        return bool(reached - {r for m in network.members for r in fed_by.get(m.row, ())})

    def output(self, node):
        if not self.is_at_work(node):
            return 0
        if node.is_part or node in self.failing_since or node.structure == Structure.NETWORK:
            return 1
        if node.structure == Structure.SERIES:
            left = {member: self.left_when_down(member) for member in node.members}
            lost = sum((1 - s) * (1 - self.output(member)) for member, s in left.items() if s)
            return min([max(1 - lost, 0), *(self.output(m) for m, s in left.items() if not s)])
        running, total = node.running if node.structure == Structure.STANDBY else node.members, 0
        for member in running:
            given = math.nan if member.is_group else self.tree.plant.capacity[member.row]
            total += (1 / node.required if math.isnan(given) else given) * self.output(member)
        return min(total, 1)
