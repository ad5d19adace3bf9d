"""A misleading file gives its right result at once, or by the answers that it offers."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine import field_data, tables
from engine.tables import Choices
from tests.questions.kinds import KINDS, data_of
from tests.support import ROOT, command, command_json
from tests.tables.files import delimited, total_rate

FLAGS = {"columns": "--column", "events": "--event", "defaults": "--default"}


@dataclass
class Read:
    """`result` is None if the file is refused."""

    questions: tuple
    result: object = None
    cells: object = None


def read(name, choices):
    try:
        if KINDS[name].command == "fit":
            records = field_data.read_file(data_of(name), choices, None, None)
            sample, repairs = records.sample, records.repairs
            mean = (repairs["hours"] @ repairs["count"]) / max(repairs["count"].sum(), 1)
            result = sample.failures, sample.exposure / max(sample.failures, 1)
            return Read(records.questions, result, {"repair": pytest.approx(mean)})
        reading = tables.read_file(data_of(name), choices)
        obj = reading.required()
    except tables.Refusal as refusal:
        return Read(refusal.questions)
    rate = 1e6 * (obj.tree.copies / obj.tree.lives.mean)[obj.tree.is_part].sum()
    return Read(reading.questions, rate, {h: " ".join(cells) for h, cells in obj.table.items()})


def endings(name, choices, depth=0):
    """Every way through the questions, as the dashboard puts them, with each answer checked."""
    now = read(name, choices)
    assert depth < 8, "The questions do not end."
    if not now.questions:
        yield now
    for question in now.questions[:1]:
        for answer in question.answers:
            then = read(name, choices.answered(answer))
            assert question not in then.questions, answer
            if answer is question.answers[-1] and now.result:
                assert then.result == pytest.approx(now.result), answer
            yield from endings(name, choices.answered(answer), depth + 1)


@pytest.mark.parametrize("name", KINDS)
def test_the_answers_lead_to_the_right_result(name):
    case = KINDS[name]
    start = Choices(**case.options)
    assert bool(read(name, start).questions) == case.asks
    ends = [end for end in endings(name, start) if end.result]
    assert any(
        end.result == pytest.approx(case.right, rel=1e-3)
        and all(end.cells.get(header) == cells for header, cells in case.cells.items())
        for end in ends
    ), [end.result for end in ends]


@pytest.mark.parametrize("name", [name for name, case in KINDS.items() if not case.text])
def test_each_offered_flag_does_what_its_button_does(name, tmp_path, capsys):
    case, path = KINDS[name], tmp_path / "file"
    path.write_bytes(data_of(name))
    pairs = [(FLAGS[o], f"{k}={v}") for o, said in case.options.items() for k, v in said.items()]
    start, flags = Choices(**case.options), [piece for pair in pairs for piece in pair]
    answers = [answer for question in read(name, start).questions for answer in question.answers]
    for answer in [None, *answers]:
        expected = read(name, start.answered(answer) if answer else start)
        more = answer.arguments if answer else []
        code, out, err = command(capsys, case.command, path, *flags, *more, "--json")
        assert (code == 0) == bool(expected.result), err
        if code == 0:
            document = json.loads(out)
            assert document["questions"] == [q.to_dict() for q in expected.questions]
            assert all(str(question) in document["warnings"] for question in expected.questions)
        if code == 0 and case.command == "fit":
            [law] = [law for law in document["fits"] if law["law"] == "exponential"]
            assert law["mean_life"]["value"] == pytest.approx(expected.result[1], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "flag", "right"),
    [
        ("mtbf_in_years", '--column "MTBF=mean_life [years]"', KINDS["mtbf_in_years"].right),
        ("mtbf_in_years", '--column "MTBF=mean_life [days]"', 365 * KINDS["mtbf_in_years"].right),
        ("mode_subtotals", "--row 2,5,8=skip", 125),
        ("asset_falls_silent", '--silent "Loader 1=retired"', (10, 852)),
        ("asset_falls_silent", '--silent "Loader 1=running"', (10, 6936)),
        ("one_bad_row", "--row 3=skip", (4, 11412 / 4)),
        ("a count beside a status", '--column "Failures or survivors=count"', (5, 4600)),
        ("rival lives", '--column "MTBF observed 2024 (h)=mean_life [h]"', 150),
    ],
)
def test_an_answer_does_what_it_says(name, flag, right):
    answers = read(name, Choices()).questions[0].answers
    [answer] = [answer for answer in answers if answer.flag == flag]
    assert read(name, Choices().answered(answer)).result == pytest.approx(right, rel=1e-3)


def test_a_count_beside_a_status_is_offered_as_nothing_else():
    [question] = read("a count beside a status", Choices()).questions
    assert [answer.value for answer in question.answers] == ["count", "unused"]


def test_a_life_of_a_tenth_is_not_passed_off_as_the_mean():
    [question] = tables.read_file(b"Tag,L10 life (h)\nA,40000\nB,60000", Choices()).questions
    assert "a tenth have failed" in question.text


def test_a_summary_gets_a_constant_rate_only():
    result = engine.fit(data_of("exposure_summary"))
    assert [law.law for fit in (result, *result.parts) for law in fit.fits] == ["exponential"] * 7
    assert result.observed.empty and result.parts[2].fits[0].mean_life.value == pytest.approx(14600)


@pytest.mark.parametrize("word", ["(blank)", "*"])
def test_a_blank_can_be_declared_running(word):
    result = engine.fit(b"time [h],status\n500,F\n700,\n900,F", events={word: "running"})
    assert (result.failures, result.running) == (2, 1)


def test_a_date_with_a_short_year_is_one_to_both_readers():
    columns = {"Since": "installed [2019-04-30]"}
    obj = engine.load(b"Tag,MTBF,Since\na,9000,31-Mar-19", columns=columns)
    assert obj.table["age"].tolist() == ["30 d"]


@pytest.mark.parametrize("path", sorted((ROOT / "sample_objects").glob("*.csv")), ids=str)
def test_our_own_files_raise_no_question(path):
    obj = engine.load(path)
    exports = [tables.object_bytes(obj.table, "csv"), obj.table]
    assert not any(each.questions for each in (obj, *map(engine.load, exports)))


def test_a_clean_log_raises_no_question_and_few_notes(tmp_path, capsys):
    from dashboard.topics.object.importing.field_data import EXAMPLES

    assert not engine.load(tables.template_bytes()).questions
    for example in EXAMPLES.values():
        example.to_csv(path := tmp_path / "log.csv", index=False)
        code, _, err = command(capsys, "fit", path)
        assert code == 0 and "Question" not in err and len(err.splitlines()) <= 6
        assert " gave " in err.splitlines()[0]


def test_questions_come_first_and_a_refusal_fits_on_a_screen(tmp_path, capsys):
    rows = "".join(f"A,2024-01-{1 + n % 28:02} {23 + n}:30\n" for n in range(1400))
    (path := tmp_path / "log.csv").write_text(f"Asset,Date\n{rows}")
    code, _, err = command(capsys, "fit", path)
    assert code == 2 and err.startswith("Question:")
    assert len(err.splitlines()) < 24 and len(err) < 2400
    assert len(command(capsys, "fit", path, "--verbose")[2].splitlines()) > 1400


def test_other_commands_tell_the_outcome_and_the_questions(tmp_path, capsys):
    (path := tmp_path / "idlers.csv").write_bytes(data_of("mtbf_in_years"))
    first, second, *_ = command(capsys, "map", path)[2].splitlines()
    assert first == "idlers.csv: 4 rows, 4 parts; 10,000 part failures a year."
    assert second.startswith("Question:")
    assert command_json(capsys, "map", path)["questions"] == list(engine.load(path).questions)


def test_a_log_without_failures_says_what_it_came_to():
    rows = "".join(f"A,2024-0{month}-01,Inspection\n" for month in range(1, 7))
    with pytest.raises(engine.InputError, match="6 orders gave 0 failures"):
        engine.fit(f"Asset,Date,Type\n{rows}".encode())


@settings(max_examples=25)
@given(st.lists(st.integers(2, 4), min_size=2, max_size=4), st.booleans(), st.integers(0, 999))
def test_subtotals_are_found_under_any_label(sizes, stand_above, seed):
    blocks = [np.random.default_rng([seed, n]).integers(100, 999, n) for n in sizes]
    ordered = ([block.sum(), *block] if stand_above else [*block, block.sum()] for block in blocks)
    rates = [rate for block in ordered for rate in block]
    data = delimited([["Part", "FPMH"], *([f"p{n}", rate] for n, rate in enumerate(rates))])
    choices = Choices()
    assert tables.read_file(data, choices).questions
    while questions := tables.read_file(data, choices).questions:
        choices = choices.answered(questions[0].answers[0])
    assert total_rate(tables.read_file(data, choices).required()) == sum(map(sum, blocks))


def test_a_sound_fleet_seldom_seems_to_fall_silent():
    def is_asked(seed):
        hours = np.random.default_rng(seed).exponential(2000, (12, 40)).cumsum(axis=1).round()
        assets, _ = np.nonzero(hours < 20_000)
        dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(hours[hours < 20_000], unit="h")
        log = pd.DataFrame({"asset": [f"A{n}" for n in assets], "date": dates})
        return bool(field_data.read_file(log, Choices(), None, None).questions)

    assert sum(map(is_asked, range(40))) <= 3


@pytest.mark.parametrize(("header", "hint"), [("Standby", "2+1"), ("B10 life (h)", "a tenth")])
def test_a_column_that_no_meaning_suits_is_named_but_not_offered(header, hint):
    data = f"Component,Qty,{header},MTTR (h)\nPump,2,1,4\nFan,3,2,1\n".encode()
    (question,) = (q for q in tables.read_file(data, Choices()).questions if header in q.text)
    assert hint in question.text and [a.label for a in question.answers] == ["Leave unused"]
