"""Scenarios against the first. `place` is that of the one in the headline."""

from collections.abc import Sequence

import pandas as pd

from dashboard.topics.common import figures as shown
from dashboard.topics.common import words as common
from dashboard.topics.common.figures import COST, HOURS, LOST, STOPS, UP
from dashboard.widgets.estimate_charts import cases_chart
from dashboard.widgets.plain_words import label_for
from dashboard.widgets.section import Figure
from dashboard.widgets.theme import BLUE, GREEN, GREY, RED, Chart
from dashboard.work import results
from engine import formatting
from engine.control import Control, stage
from engine.decisions import (
    NO_DIFFERENCE,
    OTHER_HOURS,
    UNPRICED,
    Compared,
    Comparison,
    Scenario,
    any_uncertain,
    chance_sentence,
    comparison_of,
    identity,
    payback_sentence,
    paying_verdict,
    pays,
    runnable,
)
from engine.decisions import verdict as judged
from engine.errors import listing, quoted, shorten
from engine.results import SHARES, Estimate, Figures
from engine.settings import SETTINGS, STRATEGY_SETTINGS

UNIT_CHANGES = {
    "scenario": "Scenario", "part": "Part", "before": "Swapped in the first",
    "after": "Swapped here",
}  # fmt: skip
_MARKS = {"better": "✓", "worse": "✗", "": "="}
_COLOURS = {"better": GREEN, "worse": RED, "": GREY}
_NO_COSTS, _SAME = "one has no costs", "= about the same"
_REPRICED = "at other prices"
_TRIVIAL = 0.01
_SHORT_VERDICTS = {
    NO_DIFFERENCE: "= no clear change", UNPRICED: "(before pay for the hours)",
    OTHER_HOURS: "other hours",
}  # fmt: skip
_METHODS = {
    "exact": "All scenarios are solved exactly.",
    "calculation": "All scenarios are calculated; the bounds allow for what that neglects.",
    "simulation": "All scenarios are simulated on shared random numbers, with 95% intervals.",
    "mixed": "Some scenarios are simulated and some are not; a difference has the errors of both.",
}


def key_of(scenarios: Sequence[Scenario]) -> tuple[object, ...]:
    return tuple((scenario.name, *identity(scenario)) for scenario in scenarios)


def compared(
    scenarios: Sequence[Scenario], control: Control | None = None, *, ranges: bool = False
) -> Comparison:
    """Each has the figures that the other pages would give for it."""
    named = runnable(scenarios, {})
    found = [
        results.best(s.obj, s.settings, stage(control, p, len(named))) for p, s in enumerate(named)
    ]
    drawn = named if ranges and any_uncertain(named) else ()
    return comparison_of(named, found, [results.likely(s.obj, s.settings, control) for s in drawn])


def on_paying(scenario: Compared) -> str:
    return f"{chance_sentence(scenario)} {payback_sentence(scenario)}".strip()


def _told(scenario: Compared, pending: bool) -> Figures:
    return shown.unsure(scenario.results, None if pending else scenario.ranges)


def sentence(comparison: Comparison, place: int, pending: bool = False) -> str:
    return " ".join(sentences(comparison, place, pending))


def sentences(comparison: Comparison, place: int, pending: bool = False) -> list[str]:
    """The first is the headline. `pending` is while the ranges are still to come."""
    first, scenario = comparison.scenarios[0], comparison.scenarios[place]
    if not place:
        told = _told(first, pending)
        loss = f"it loses {shown.loss_clause(told, first.settings)}"
        loss = shown.fleet_clause(told, first.settings) if first.machines > 1 else loss
        return [f"Today {loss} a year.", "Try a change, in the sidebar."]
    if scenario.withheld == OTHER_HOURS:
        return [
            f"{quoted(scenario.name)} runs other hours than {quoted(first.name)}.",
            f"So only shares compare. Availability: {scenario.verdict[UP].replace(':', ', with')}.",
        ]
    found, paying = [], paying_verdict(scenario)
    if pending and not scenario.withheld:
        # The verdict has to wait for the draws.
        paying = ""
    downtime = "downtime" + " for each machine" * (scenario.machines > 1)
    measures = [
        (_hours(comparison), "h", "lost output" if _hours(comparison) == LOST else downtime),
        (COST, scenario.settings.currency, "cost"),
    ]
    # The verdict has the money.
    for name, unit, what in measures[: 1 if paying else 2]:
        if _tone(_verdict(comparison, scenario, name)):
            gap = _gap(scenario, name)
            amount = formatting.money(
                gap, unit, 2 if pending or scenario.ranges else 3
            ).removeprefix("-")
            found.append(f"{amount} {'more' if (gap.value or 0) > 0 else 'less'} {what}")
    same = f"{NO_DIFFERENCE} in hours{'' if paying else ' or cost'}"
    change = f"{' and '.join(found)} a year" if found else same
    if _is_repriced(comparison, scenario):
        change += f", {_REPRICED}"
    against = f"{quoted(scenario.name)} against {quoted(first.name)}: {change}."
    return [paying, against] if paying else [against]


def figures(comparison: Comparison, place: int, pending: bool = False) -> list[Figure]:
    scenario, all_results = comparison.scenarios[place], [s.results for s in comparison.scenarios]
    found = []
    for name in [*shown.leading(all_results), *shown.following(all_results)]:
        figure = shown.figure(_told(scenario, pending), name, scenario.settings)
        if place:
            gap, verdict = _earning(comparison, place, name), _weighed(comparison, scenario, name)
            value, was = (
                shown.text_of(_told(s, pending), name, None if pending else gap)
                for s in (scenario, comparison.scenarios[0])
            )
            help = f"{shown.help_of(name)} In the first scenario: {was}."
            if ends := shown.range_of(_told(scenario, pending), name):
                help += f" This one's likely range is {shown.range_text(ends, name)}."
            tone = _shown_tone(verdict, scenario)
            figure = Figure(figure.label, value, _marked(verdict, name, tone), help, tone)
        found.append(figure)
    return found


def basis(scenarios: Sequence[Scenario], comparison: Comparison, place: int) -> str:
    first = scenarios[0]
    terms = common.assumptions(first.obj, first.settings, comparison.method)
    return common.in_a_line([*([_changes(comparison, place)] if place else []), *terms])


def cautions(
    scenarios: Sequence[Scenario], comparison: Comparison, place: int, *, can_invest: bool = True
) -> list[str]:
    """`can_invest` is false where the page has no box for an investment."""
    first, scenario = scenarios[0], scenarios[place]
    found = [*common.default_cautions(first.obj), *common.default_cautions(scenario.obj)]
    prices = ("downtime_cost", "holding_rate", "crew_cost", "currency")
    if differing := [
        n for n in prices if getattr(first.settings, n) != getattr(scenario.settings, n)
    ]:
        labels = listing([quoted(SETTINGS[name].label) for name in differing])
        found.append(f"The two differ in {labels}, so a difference in cost is not a saving.")
    priced = comparison.scenarios[place].investment > 0
    if not priced and scenario.obj.parts > first.obj.parts and not first.settings.investment:
        found.append(
            f"{quoted(scenario.name)} has more equipment, which is counted as free."
            + ' Give it an investment, under "Price, name".' * can_invest
        )
    if priced and not scenario.settings.downtime_cost:
        found.append("A lost hour has no price, so less downtime saves nothing here.")
    return found + [
        line for line in comparison.warnings if "Calculated, not simulated." not in line
    ]


def method_note(comparison: Comparison) -> str:
    return _METHODS[comparison.method]


def charts(comparison: Comparison, place: int, rough: bool = False) -> list[Chart]:
    scenarios, found = comparison.scenarios, list[Chart]()
    cases = {f"{n}. {shorten(s.name, 44)}": _told(s, rough) for n, s in enumerate(scenarios, 1)}
    for name in (_hours(comparison), COST if COST in shown.leading(cases.values()) else STOPS):
        table = shown.cases_table(cases, name, None if rough else _earning(comparison, place, name))
        verdicts = [(_weighed(comparison, s, name), s) for s in scenarios[1:]]
        tones = [_shown_tone(verdict, scenario) for verdict, scenario in verdicts]
        table["text"] += ["", *(f"  {_beside_bar(*each)}" for each in verdicts)]
        table["colour"] = [BLUE, *map(_COLOURS.__getitem__, tones)]
        found.append(cases_chart(table, shown.label(name, scenarios[0].settings)))
    return found


def table(comparison: Comparison) -> pd.DataFrame:
    first, rows = comparison.scenarios[0], []
    for name in shown.names_in_tables(s.results for s in comparison.scenarios):
        for scenario in comparison.scenarios:
            # The first has no difference of its own to earn it digits.
            beside = (comparison.scenarios[-1] if scenario is first else scenario).difference[name]
            value = shown.in_table(getattr(scenario.results, name), name, beside)[0]
            gap = (
                [None] * 3 if scenario is first else shown.in_table(scenario.difference[name], name)
            )
            verdict = _verdict(comparison, scenario, name)
            rows.append(
                (shown.table_label(name, first.settings), scenario.name, value, *gap, verdict)
            )
    numbers = ["Value", "Difference", "Low", "High"]
    result = pd.DataFrame(rows, columns=["Result", "Scenario", *numbers, "Verdict"])
    return result.astype(dict.fromkeys(numbers, float))


def input_changes(comparison: Comparison) -> pd.DataFrame:
    by_name = {scenario.name: scenario.settings.to_dict() for scenario in comparison.scenarios}
    first, rows = by_name[comparison.scenarios[0].name], []
    for scenario, row_id, name, before, after in comparison.input_changes.itertuples(index=False):
        if not row_id:
            before, after = (
                common.setting_words(name, s[name]) for s in (first, by_name[scenario])
            )
        rows.append((scenario, row_id, "Row" if name == "row" else label_for(name), before, after))
    return pd.DataFrame(
        rows, columns=["Scenario", "Id", "Input", "In the first", "Here"], dtype="str"
    )


def _changes(comparison: Comparison, place: int) -> str:
    names, changes = comparison.input_changes["input"], input_changes(comparison)
    is_own = changes["Scenario"] == comparison.scenarios[place].name
    # A strategy's own settings come with it.
    unsaid = [
        "investment",
        "hours_cost",
        *(STRATEGY_SETTINGS if (names[is_own] == "strategy").any() else ()),
    ]
    own = changes[is_own & ~names.isin(unsaid)]
    if len(own) != 1:
        return f"{len(own):,} inputs differ" if len(own) else "No input differs"
    _, row_id, name, before, after = own.iloc[0]
    return (
        f"{name}{f' of {row_id}' if row_id else ''} from {before or 'blank'} to {after or 'blank'}"
    )


def _hours(comparison: Comparison) -> str:
    return LOST if shown.gives_partly(s.results for s in comparison.scenarios) else HOURS


def _gap(scenario: Compared, name: str) -> Estimate:
    return scenario.difference_in_lost_output if name == LOST else scenario.difference[name]


def _verdict(comparison: Comparison, scenario: Compared, name: str) -> str:
    if name == LOST and scenario.withheld == OTHER_HOURS:
        return OTHER_HOURS
    if name == LOST:
        return judged(
            HOURS, shown.estimate_of(comparison.scenarios[0].results, LOST), _gap(scenario, LOST)
        )
    upkeep = [bool(s.results.cost_rate.value) for s in (comparison.scenarios[0], scenario)]
    has_mtbf = all(s.results.mtbf.value for s in (comparison.scenarios[0], scenario))
    if name in (COST, "cost_rate") and upkeep[0] != upkeep[1] and has_mtbf:
        return _NO_COSTS
    return scenario.verdict[name]


def _is_repriced(comparison: Comparison, scenario: Compared) -> bool:
    """Counting an hour as cheaper makes nothing better."""
    first, own = comparison.scenarios[0].settings, scenario.settings
    return (first.downtime_cost, first.currency) != (own.downtime_cost, own.currency)


def _weighed(comparison: Comparison, scenario: Compared, name: str) -> str:
    """A difference can be real and yet too small to act on."""
    verdict = _verdict(comparison, scenario, name)
    if name == COST and _tone(verdict) and _is_repriced(comparison, scenario):
        return _REPRICED
    base = shown.estimate_of(comparison.scenarios[0].results, name).value or 0
    least = _TRIVIAL * (1 - base if name in SHARES else base)
    return _SAME if _tone(verdict) and abs(_gap(scenario, name).value or 0) < least else verdict


def _earning(comparison: Comparison, place: int, name: str) -> Estimate | None:
    """The difference, if it earns the figures more digits: only exact ones have any to spare."""
    is_exact = comparison.method == "exact" and not any(s.ranges for s in comparison.scenarios)
    return _gap(comparison.scenarios[place], name) if is_exact else None


def _tone(verdict: str) -> str:
    return next((tone for tone in ("better", "worse") if verdict.startswith(tone)), "")


def _shown_tone(verdict: str, scenario: Compared) -> str:
    """What does not earn its price gets no green tick."""
    is_too_dear = (scenario.has_a_price and not pays(scenario)) or scenario.withheld == UNPRICED
    return "" if is_too_dear and _tone(verdict) == "better" else _tone(verdict)


def _beside_bar(verdict: str, scenario: Compared) -> str:
    tone = _shown_tone(verdict, scenario)
    if verdict in (UNPRICED, OTHER_HOURS):
        return _SHORT_VERDICTS[verdict]
    if scenario.withheld:
        return _tone(verdict) or _MARKS[""]
    if tone != _tone(verdict):
        return paying_verdict(scenario).partition(":")[0].lower()
    return f"{_MARKS[tone]} {tone}".rstrip()


def _marked(verdict: str, name: str, shown_tone: str) -> str:
    if tone := _tone(verdict):
        # Its percentage is of the time lost, and stands under the hours.
        return f"{_MARKS[tone] if shown_tone else ''} {tone if name in SHARES else verdict}".strip()
    return _SHORT_VERDICTS.get(verdict, verdict)
