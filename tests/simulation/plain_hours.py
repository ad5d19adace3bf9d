"""Weekly hours for the plain simulator of plants, which makes an event of every shift."""

import math

from engine.model import week_of
from tests.simulation.plain import TIE


class Hours:
    def holds(self, text, time=None):
        hour = ((self.now if time is None else time) + TIE) % 168
        return any(start <= hour < end for start, end in week_of(text).stretches)

    def is_wanted(self, time=None):
        return self.holds(self.settings.running_hours, time)

    def on_shift(self, time=None):
        return self.holds(self.settings.crew_hours, time)

    def is_idle(self, time=None):
        return self.on_shift(time) and not self.is_wanted(time)

    def next_edge(self, time):
        weeks = map(week_of, (self.settings.running_hours, self.settings.crew_hours))
        edges = [e for week in weeks if not week.is_always for s in week.stretches for e in s]
        later = (edge + 168 * (math.floor((time + TIE - edge) / 168) + 1) for edge in edges)
        return min(later, default=math.inf)

    def next_when(self, holds, time):
        """Infinite if it never holds."""
        last = time + 168
        while time <= last and not holds(time):
            time = self.next_edge(time)
        return time if time <= last else math.inf

    def has_idle_hours(self):
        return self.next_when(self.is_idle, 0) < math.inf

    def stretches(self, holds, time):
        """Those that open within a week from this time, each with its length."""
        found, opens = [], self.next_when(lambda t: not holds(t), time - 1e-4)
        while (opens := self.next_when(holds, opens)) < time + 168 - TIE:
            found.append((opens, self.next_when(lambda t: not holds(t), opens) - opens))
            opens += found[-1][1]
        return found

    def first_chance(self, holds, length, long_enough=0):
        """Now if it fits in the rest of the stretch, or one begins that is long enough; else when
        the next begins."""
        closes = self.next_when(lambda time: not holds(time), self.now)
        begins = not holds(self.now - 1e-4) and closes - self.now >= long_enough - TIE
        if holds(self.now) and (self.now + length <= closes + TIE or begins):
            return self.now
        return self.next_when(holds, closes)

    def next_shutdown(self):
        period = self.settings.shutdown_every
        time = period * math.ceil((self.now + 1e-5) / period)
        if not self.has_idle_hours():
            return time
        # Among equals, the first of the week; one that spans Sunday's midnight comes before all.
        standing = self.stretches(lambda time: not self.is_wanted(time), time)
        return max(standing, key=lambda s: (round(s[1], 6), -((sum(s) - 1e-4) % 168)))[0]
