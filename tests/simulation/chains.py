"""Redundant blocks in series that share crews, as a Markov chain in its long run.

Lives and repairs are exponential. A fixed lead time is passed in so many exponential stages, and
the figures are extrapolated to infinitely many.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from tests.support import written

NO_SPARE, QUEUED, IN_WORK = range(3)


class Block(NamedTuple):
    copies: int
    required: int
    life: float
    repair: float
    stock: int = 0
    lead_time: float = 0.0


def object_of(blocks):
    header = "id,quantity,required,mean_life,replace_time,stock,lead_time,structure,replace_cv"
    rows = [f"B{n},{','.join(map(str, block))},k_of_n,1" for n, block in enumerate(blocks)]
    return written("\n".join([header, *rows]))


def _is_down(blocks, jobs, number):
    return sum(b == number for b, _ in jobs) > blocks[number].copies - blocks[number].required


def _with_crews(blocks, crews, jobs):
    """A free crew takes a job that keeps the object down, and else the oldest."""
    jobs = list(jobs)
    while sum(phase == IN_WORK for _, phase in jobs) < crews:
        ready = [place for place, (_, phase) in enumerate(jobs) if phase == QUEUED]
        if not ready:
            break
        place = max(ready, key=lambda p: _is_down(blocks, jobs, jobs[p][0]))
        jobs[place] = jobs[place][0], IN_WORK
    return tuple(jobs)


def _moves(blocks, stages, jobs, orders):
    """Each rate, with the jobs and the orders that it leads to."""
    runs = not any(_is_down(blocks, jobs, number) for number in range(len(blocks)))
    for number, block in enumerate(blocks if runs else ()):
        working = block.copies - sum(b == number for b, _ in jobs)
        has_spare = not block.lead_time or sum(b == number for b, _ in orders) < block.stock
        ordered = [(number, 0)] if block.lead_time else []
        job = number, QUEUED if has_spare else NO_SPARE
        yield working / block.life, (*jobs, job), (*orders, *ordered)
    for place, (number, phase) in enumerate(jobs):
        if phase == IN_WORK:
            yield 1 / blocks[number].repair, jobs[:place] + jobs[place + 1 :], orders
    for place, (number, stage) in enumerate(orders):
        others, served = orders[:place] + orders[place + 1 :], list(jobs)
        if stage + 1 < stages:
            others += ((number, stage + 1),)
        elif (number, NO_SPARE) in jobs:
            served[jobs.index((number, NO_SPARE))] = number, QUEUED
        yield stages / blocks[number].lead_time, served, others


def _solved(blocks, crews, stages):
    states, moves = [((), ())], []
    numbers = {states[0]: 0}
    for source, state in enumerate(states):
        for rate, jobs, orders in _moves(blocks, stages, *state):
            after = _with_crews(blocks, crews, jobs), tuple(sorted(orders))
            if numbers.setdefault(after, len(states)) == len(states):
                states.append(after)
            moves.append((rate, numbers[after], source))
    rates, targets, sources = map(np.array, zip(*moves, strict=True))
    flows = sparse.csc_array((rates, (targets, sources)))
    flows = flows - sparse.diags_array(flows.sum(axis=0))
    shares = np.append(1, spsolve(flows[1:, 1:], -flows[1:, [0]].toarray().ravel()))
    shares /= shares.sum()
    down = np.array([any(_is_down(blocks, s[0], n) for n in range(len(blocks))) for s in states])
    stops = (shares[sources] * rates)[~down[sources] & down[targets]].sum()
    return np.array([shares[down].sum(), stops])


def yearly(blocks, crews):
    """Hours down and stops."""
    coarse, middling, fine = (_solved(blocks, crews, stages) for stages in (3, 6, 12))
    return 8760 * (8 * fine - 6 * middling + coarse) / 3
