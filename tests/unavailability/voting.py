"""Voted channels with diagnostics, as in IEC 61508-6, and their PFDavg by direct integration."""

from scipy import integrate, stats

import engine
from tests.support import stored

ARCHITECTURES = ((1, 2), (2, 3), (1, 3))
UNDETECTED, DETECTED, BETA, REPAIR, TEST = 5e-7, 4.5e-6, 0.1, 8, 8760


def channels(required, count):
    table = stored("plant/diagnosed_pair").table
    cells = {"structure": ["k_of_n", "", "", ""], "required": [str(required), "", "", ""]}
    return engine.load(table.assign(quantity=["", str(count), "", ""], **cells))


def exact_pfd(required, count):
    def up(share, since_test):
        # Just after a test, what it has found is still in repair.
        exposed = since_test + TEST * (since_test < REPAIR)
        return stats.expon.sf(share * UNDETECTED * exposed) / (1 + share * DETECTED * REPAIR)

    def down(since_test):
        enough = stats.binom.sf(required - 1, count, up(1 - BETA, since_test))
        return 1 - enough * up(BETA, since_test)

    return integrate.quad(down, 0, TEST, points=[REPAIR])[0] / TEST
