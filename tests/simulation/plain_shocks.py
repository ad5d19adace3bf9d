"""Common cause, for the plain simulator of plants."""

from collections import defaultdict

import numpy as np


class Shocks:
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
            loose = any(plant.when_down[node.row] for node in [part, *within])
            hours = plant.test_every[part.row] / 2 + tree.diagnose_time[part.row]
            hours += tree.replace_time[unit] + (0 if plant.stock[unit] else plant.lead_time[unit])
            hours -= sum(tree.time_reserve[n.row] for n in part.path if n.has_reserve)
            return any(tree.is_redundant[node.row] for node in within) or loose, -hours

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
                    can_fail = not part.failed and (self.is_wanted() or self.is_tested(part))
                    if can_fail and not any(map(self.in_work, part.path)):
                        last = self.fail(part)
                start += length
        return last
