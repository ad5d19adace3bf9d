"""The sample objects, each with the settings that show it best."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    about: str
    inputs: Mapping[str, Any]
    # The page that it was made to show, if not all have a result for it.
    page: str = ""

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(f"{self.name}.csv")


FIRST_SAMPLE = "packing_line"

_YEAR = 8760.0
_PLANT = {
    "model": "plant",
    "life_factor": 2.0,
    "partial_service": True,
    "rule": "soonest",
    "currency": "EUR",
}
_PERIODIC = {"periodic_life": 12 * _YEAR, "periodic_period": 3 * _YEAR, "periodic_required": 0.9}

SAMPLES = {
    sample.name: sample
    for sample in (
        Sample(
            FIRST_SAMPLE,
            "Packing line (illustrative)",
            "Twenty rows with reserves, stocks, prices and a service, on two shifts. The figures "
            "are made up.",
            {
                **_PLANT,
                "running_hours": "Mon-Fri 06-22",
                "crew_hours": "Mon-Fri 06-22; Sat 06-14",
                "crews": 1,
                "call_out": 0.5,
                "downtime_cost": 2500.0,
                "discount_rate": 0.08,
                "target": 0.998,
                "precision": 0.02,
                "schedule:half-yearly": _YEAR / 2,
                "inspect_every": _YEAR / 6,
                "inspection_time": 0.25,
                "inspection_cost": 100.0,
                "structure_at": _YEAR / 4,
                "structure_span": _YEAR,
                "periodic_life": 5 * _YEAR,
                "periodic_period": _YEAR / 4,
                "periodic_required": 0.8,
                "what_ifs": [
                    {
                        "name": "Cold spare vacuum pump",
                        "steps": [["standby", "VA1", ""]],
                        "own": {"investment": 9000.0},
                    }
                ],
            },
        ),
        Sample(
            "hierarchy",
            "Published hierarchy",
            "Ten ageing parts in a cabinet and two blocks: the published test of modes a and b.",
            {"horizon": 200_000.0},
        ),
        Sample(
            "pumping_station",
            "Pumping station (illustrative)",
            "About 100 rows with every structure, stocks, prices and services. The figures are "
            "made up.",
            {
                **_PLANT,
                "crews": 2,
                "call_out": 2.0,
                "downtime_cost": 4000.0,
                "discount_rate": 0.08,
                "target": 0.995,
                "precision": 0.02,
                "schedule:quarterly": _YEAR / 4,
                "schedule:annual": _YEAR,
                "inspect_every": _YEAR / 4,
                "inspection_time": 1.0,
                "inspection_cost": 150.0,
                "periodic_life": 5 * _YEAR,
                "periodic_period": _YEAR / 2,
                "periodic_required": 0.8,
            },
        ),
        Sample(
            "chilled_water",
            "Chilled-water plant (illustrative)",
            "Two switchboards feed chillers and pumps. It is wanted 16 hours a day, and the crew "
            "works days. The figures are made up.",
            {
                **_PLANT,
                "running_hours": "daily 06-22",
                "crew_hours": "Mon-Fri 07-16",
                "crews": 1,
                "call_out": 1.0,
                "downtime_cost": 1200.0,
                "discount_rate": 0.08,
                "precision": 0.02,
                "horizon": 20 * _YEAR,
                "strategy": "scheduled",
                "schedule:annual": _YEAR,
                "inspect_every": _YEAR / 4,
                "inspection_cost": 150.0,
                "what_ifs": [
                    {
                        "name": "Crews on call",
                        "steps": [],
                        "own": {"on_call": True, "hours_cost": 9000.0},
                    }
                ],
            },
        ),
        Sample(
            "wind_farm",
            "Wind farm (illustrative)",
            "A fleet of twelve turbines that share a crew and their spares. The figures are "
            "made up.",
            {
                **_PLANT,
                "crew_hours": "Mon-Fri 07-16",
                "crews": 1,
                "crew_cost": 160_000.0,
                "call_out": 2.0,
                # 24 MW at a capacity factor of 30%, and 70 EUR a MWh.
                "downtime_cost": 500.0,
                "discount_rate": 0.08,
                "target": 0.97,
                "precision": 0.02,
                "horizon": 20 * _YEAR,
            },
        ),
        Sample(
            "overpressure_trip",
            "Overpressure trip (illustrative)",
            "A protective function whose failures stay hidden until a yearly test. The figures "
            "are made up.",
            {**_PLANT, "required_pfd": 1e-3},
        ),
        *(
            Sample(
                f"periodic_{kind}",
                f"Periodic example, {kind}",
                f"Three parts {layout}, serviced every 3 years of 12: a published example. "
                "Its replacement times are made up.",
                _PERIODIC,
                "periodic",
            )
            for kind, layout in (
                ("series", "in series"),
                ("parallel", "in parallel"),
                ("mixed", "in series and parallel"),
            )
        ),
        Sample(
            "bridge",
            "Bridge network",
            "Five elements that no reduction can simplify.",
            {},
            "structure",
        ),
    )
}
