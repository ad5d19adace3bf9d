from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from dashboard.topics.compare import words
from dashboard.visit.changes import Step
from dashboard.visit.chosen_settings import settings_of
from dashboard.visit.what_ifs import STORED, WhatIf
from dashboard.visit.workspace import Workspace, sheet_of, workspace_of
from dashboard.widgets.plain_words import in_plain_words
from engine.decisions import Scenario, Study, identity, read_study
from engine.model import with_cells
from tests.support import stored, written

PUMPS = "id,mean_life,replace_time,replace_cost\npump,1000,10,50\nvalve,5000,2,5"


def pumps(*what_ifs):
    return Workspace("Pumps", sheet_of(written(PUMPS).table), {}, what_ifs)


def reopened(work):
    return workspace_of(read_study(work.to_study().to_bytes()))


def test_settings_and_edits_reach_all_scenarios_but_for_what_differs_on_purpose():
    work = pumps(WhatIf("Better", (Step("life", "pump", "2"),), {"crews": 1}))
    work.inputs |= {"model": "plant", "crews": 1}
    work = reopened(work)
    work.inputs |= {"crews": 3, "call_out": 5.0}
    work.edit(with_cells(work.table, "mean_life", [0, 1], ["300", "700"]))
    today, better = work.scenarios
    assert better.settings == replace(today.settings, crews=1) and today.settings.call_out == 5
    assert today.obj.tree.lives.mean[1:].tolist() == [300, 700]
    assert better.obj.tree.lives.mean[1:].tolist() == [600, 700]


def test_a_what_if_outlasts_a_table_that_it_does_not_fit():
    work = pumps(WhatIf("Spare", (Step("standby", "pump", ""),)))
    for column, text in (("id", "other"), ("mean_life", "soon")):
        sound = work.table
        work.edit(with_cells(sound, column, [0], text))
        work = reopened(work)
        assert work.scenarios == ()
        work.edit(sound)
        assert [scenario.obj.parts for scenario in work.scenarios] == [2, 3]


def test_what_ifs_stay_behind_with_their_object_and_undo_brings_both_back():
    work = pumps(WhatIf("Spare", (Step("standby", "pump", ""),)))
    before = work.fingerprint()
    work.open("Other", stored("hierarchy").table)
    assert work.scenarios == ()
    work.undo()
    assert work.fingerprint() == before


INPUTS = st.fixed_dictionaries(
    {"strategy": st.sampled_from(["none", "scheduled", "condition", "adaptive"])},
    optional={
        "mode": st.just("b"), "horizon": st.sampled_from([5000.0, 1e5]), "seed": st.just(4),
        "schedule:annual": st.sampled_from([100.0, 8760.0]), "inspect_every": st.just(900.0),
        "threshold": st.just(0.5), "group_repair": st.just("online"), "runs": st.just(50),
        "inspection_cost": st.just(3.0),
    },
)  # fmt: skip


@given(INPUTS, st.lists(INPUTS, min_size=1, max_size=3))
def test_scenarios_that_were_pinned_whole_keep_their_settings_and_order(present, pinned):
    obj = stored("station")
    old = tuple(Scenario(f"S{n}", obj, settings_of(obj, inputs)) for n, inputs in enumerate(pinned))
    work = workspace_of(Study("", obj.table, settings_of(obj, present), present, old))
    for scenarios in (work.scenarios, reopened(work).scenarios):
        assert [(s.name, identity(s)) for s in scenarios[: len(old)]] == [
            (s.name, identity(s)) for s in old
        ]
        assert settings_of(obj, present) in [scenario.settings for scenario in scenarios]


@pytest.mark.parametrize("spoilt", [7, [{"name": "Spare", "steps": [["x", "", ""]], "own": {}}]])
def test_a_spoilt_entry_leaves_its_scenario_as_it_was_stored(spoilt):
    study = pumps(WhatIf("Spare", (Step("standby", "pump", ""),))).to_study()
    work = workspace_of(replace(study, inputs={STORED: spoilt}))
    assert list(map(identity, work.scenarios)) == list(map(identity, study.scenarios))


def test_a_draft_holds_only_copies_and_opens_with_all_its_scenarios():
    copy = WhatIf("Plan", copy=written(PUMPS.replace("1000", "900")), made_from="x")
    work = pumps(WhatIf("Spare", (Step("standby", "pump", ""),)), copy)
    draft = read_study(work.to_study(whole=False).to_bytes())
    assert [scenario.name for scenario in draft.scenarios] == ["Plan"]
    again = workspace_of(draft).scenarios
    assert [(s.name, identity(s)) for s in again] == [(s.name, identity(s)) for s in work.scenarios]


def test_a_what_if_cannot_pass_the_servers_limits():
    entry = {"name": "Long", "steps": [], "own": {"time_limit": 1e9, "crews": "many"}}
    work = workspace_of(Study("", written(PUMPS).table, inputs={STORED: [entry]}))
    assert work.scenarios[1].settings.time_limit == 3600


def test_each_scenario_has_its_own_figures_and_a_mixed_difference_covers_the_truth():
    work = pumps(WhatIf("Pair", (Step("parallel", "pump", ""),), {"group_repair": "online"}))
    comparison = words.compared(work.scenarios)
    today, pair = comparison.scenarios
    assert comparison.method == "mixed" and today.results.mtbf == engine.solve(work.sheet.obj).mtbf
    gap = pair.difference["mtbf"]
    assert gap.value == pair.results.mtbf.value - today.results.mtbf.value
    precise = engine.simulate(work.scenarios[1].obj, pair.settings, precision=0.001, seed=9).mtbf
    assert gap.value == pytest.approx(precise.value - 1 / 0.0012, abs=gap.high - gap.low)
    assert [figure.note[0] for figure in words.figures(comparison, 1)] == [*"✓✓✗✓✓✓"]


def test_an_object_without_costs_is_not_called_cheaper():
    free = written("id,mean_life,replace_time\npump,1000,10")
    comparison = words.compared(pumps(WhatIf("Other", copy=free)).scenarios)
    assert "cost" not in words.sentence(comparison, 1)
    assert words.figures(comparison, 1)[2].note == "one has no costs"


@pytest.mark.parametrize(
    ("line", "plain"),
    [
        ("2 rows: 2 (1), 3 (fan), column cv: Blank.", "Spread of life in rows 2, 3 (fan): Blank."),
        (
            'start_age: "mean_life" is no time_reserve.',
            'Plant\'s age: "mean_life" is no "Time reserve".',
        ),
    ],
)
def test_messages_use_labels_and_leave_quoted_text_alone(line, plain):
    assert in_plain_words(line) == plain
