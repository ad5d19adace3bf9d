"""Answers are kept for a set of headers: in a small file, and on the server."""

import json

import pytest

import engine
from dashboard.visit import database
from engine import tables
from engine.errors import TooNew
from engine.tables import FIELD_DATA, OBJECT, Choices, answers_text, suiting
from tests.questions.kinds import data_of
from tests.support import command, command_json
from tests.tables.files import total_rate
from tests.tables.test_import_step import Page

LOG = b"Asset,Date,Code\nA,2024-01-01,Z1\nA,2024-01-11,Z2\nA,2024-01-21,Z1"


def kept(data, kind=OBJECT, **choices):
    found = tables.read_file(data, Choices()).found
    return answers_text(Choices(**choices), found, kind).encode()


def test_rows_are_known_by_their_words_in_the_next_export():
    answers = kept(data_of("mode_subtotals"), rows=dict.fromkeys((2, 5, 8), "skip"))
    assert b"Critical" not in answers and b"rows" not in answers
    later = data_of("mode_subtotals").replace(b"Seizure,15,30", b"Seizure,10,30\nBlower,Fire,5,9")
    obj = engine.load(later, answers=answers)
    assert total_rate(obj) == 125 and not obj.questions


def test_a_bad_row_that_was_set_aside_takes_no_sound_one_with_it():
    data = b"Item,FIT\na,5\nb,x"
    assert engine.load(data.replace(b"x", b"7"), answers=kept(data, rows={3: "skip"})).rows == 2


def test_a_kept_unit_is_held_against_the_outcome():
    years, hours = b"Tag,MTBF\na,3\nb,6", b"Tag,MTBF\na,26000\nb,52000"
    answers = kept(years, columns={"MTBF": "mean_life [years]"})
    assert not engine.load(years, answers=answers).questions
    choices = tables.with_answers(answers, OBJECT)
    [question] = tables.read_file(hours, choices).questions
    assert not any(tables.read_file(hours, choices.answered(a)).questions for a in question.answers)
    assert "mean_life [h]" in [answer.value for answer in question.answers]


def test_a_new_word_is_not_taken_for_the_rest():
    answers = kept(LOG, FIELD_DATA, events={"Z1": "failure", "Z2": "other", "*": "other"})
    with pytest.raises(engine.InputError, match='not known: "Z9"'):
        engine.fit(LOG + b"\nA,2024-02-01,Z9", answers=answers)


def test_kept_answers_name_what_they_fill_and_retire():
    data = b"Tag,MTBF\npump,9000\ncompressor,"
    obj = engine.load(data, answers=kept(data, filled={"mean_life": "never"}))
    assert 'fills 1 row: "compressor"' in str(obj.warnings)
    answers = kept(
        LOG, FIELD_DATA, events={"Z1": "failure", "Z2": "other"}, silent={"A": "retired"}
    )
    assert 'though the orders go on: "A"' in str(engine.fit(LOG, answers=answers).warnings)


def test_the_commands_take_the_file_and_a_flag_prevails(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_bytes(LOG)
    events = {"Z1": "failure", "Z2": "other"}
    (tmp_path / "answers.json").write_bytes(
        kept(LOG, FIELD_DATA, events=events, until="2024-01-05")
    )
    flags = "--answers", tmp_path / "answers.json"
    assert command_json(capsys, "fit", path, *flags)["failures"] == 1
    assert command_json(capsys, "fit", path, *flags, "--event", "Z2=failure")["failures"] == 2
    assert engine.fit(LOG, answers=tmp_path / "answers.json").failures == 1
    code, _, err = command(capsys, "check", path, *flags)
    assert code == 2 and "no answers for an object" in err


@pytest.mark.parametrize(
    "change",
    [{"format": "other"}, {"version": "1"}, {"answers": []}, {"answers": {"columns": "x"}},
     {"answers": {"rows": {"2": "skip"}}}, {"answers": {"columns": {"MTBF": 5}}},
     {"answers": {"filled": {"replace_cost": "5"}}}, b"", b"[1]"],
)  # fmt: skip
def test_a_bad_file_is_refused(change):
    data = data_of("mtbf_in_years")
    sound = json.loads(kept(data, tree="flat"))
    answers = change if isinstance(change, bytes) else json.dumps(sound | change).encode()
    with pytest.raises(engine.InputError, match="Download the answers again"):
        engine.load(data, answers=answers)
    with pytest.raises(TooNew, match="Update Reliatree"):
        engine.load(data, answers=json.dumps(sound | {"version": 2}).encode())


def test_another_visitor_gets_no_word_that_their_own_file_lacks():
    theirs = Choices(
        sheet="Secret site",
        columns={"Code": "not_fitted [SECRET]", "Secret": "name", "Date": "date"},
        events={"Z1": "failure", "secret": "other"}, silent={"Secret rig": "retired"},
        marks={"0123456789abcdef": "skip"}, filled={"mean_life": "123456"}, usage="40 km/h",
    )  # fmt: skip
    found = tables.read_file(LOG, Choices()).found
    expected = Choices(columns={"Date": "date"}, events={"Z1": "failure"}, usage="40 km/h")
    assert suiting(theirs, found, "", [""]) == expected


def test_the_server_offers_the_answers_to_the_next_visitor(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_in_use", [database.Database(tmp_path)])
    first = Page()
    first.upload(data_of("mtbf_in_years"))
    assert first.button("Import").disabled
    first.click("Read as years")
    first.click("Import")
    second = Page()
    second.upload(data_of("mtbf_in_years").replace(b"3.0", b"6.0"))
    assert second.button("Import").disabled
    second.click("Use those answers")
    second.click("Import")
    assert second.work.sheet.obj.tree.lives.mean[1] == 6 * 8760


def test_a_question_holds_back_a_join():
    page = Page()
    page.upload(f"PN,MTBF\n{page.work.table['id'].iloc[-1]},4".encode(), box=1)
    assert page.button("Join").disabled
    page.click("Read as years")
    assert not page.button("Join").disabled
