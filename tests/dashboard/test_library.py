"""Who may do what with a study, and what the Library page says of it."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.topics.library import headlines
from dashboard.topics.library.changes import changes_between
from dashboard.visit import database, drafts, login
from dashboard.visit.changes import Step
from dashboard.visit.database import Database
from dashboard.visit.storage.file import FILE_NAME
from dashboard.visit.what_ifs import WhatIf
from dashboard.visit.workspace import workspace_of
from engine import InputError
from engine.decisions import Study
from engine.model import make_table, with_cells
from tests.dashboard.pages import OWNER, alerts, app_for
from tests.support import eventually, stored

TABLE = make_table(
    {"id": ["top", "a", "b"], "name": ["Top", "Pump", ""], "mean_life": ["", "9", "8"]}
)
PUMPS = Study("Pumps", TABLE)


@pytest.fixture
def db(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_in_use", [])
    yield database.use_folder(tmp_path)
    drafts.wait_for_writes()


def saved(db, owner="ann", study=PUMPS, **more):
    token = db.save_study(owner, study, **more)
    return db.entry(owner, token).id, token


def numbers(db, person):
    return [[version.number for version in entry.versions] for entry in db.entries(person)]


def test_a_link_to_a_private_study_gives_that_version_and_no_more(db):
    study, first = saved(db)
    second = db.save_version("ann", study, PUMPS, "secret", first)
    db.rename("ann", study, "Secret")
    assert db.entries("cat") == []
    db.remember_link("cat", first)
    for seen in (db.entry("cat", first), *db.entries("cat")):
        assert [version.token for version in seen.versions] == [first]
        assert not seen.matches("secret") and "ask its owner" in seen.on_newer(first)
    with pytest.raises(InputError, match="not shared"):
        db.save_version("cat", study, PUMPS, based_on=first)
    assert db.entry("ann", second).on_newer(second) == ""
    db.forget_links("cat", study)
    assert db.entries("cat") == []


@pytest.mark.parametrize("shared", [False, True])
def test_only_the_owner_renames_shares_and_deletes(db, shared):
    study, token = saved(db, shared=shared)
    before = db.entries("ann")
    for action, *args in (
        (db.rename, study, "Mine"),
        (db.share, study, not shared),
        (db.delete_study, study),
        (db.delete_version, token),
    ):
        with pytest.raises(InputError):
            action("bob", *args)
    assert db.entries("ann") == before


def test_all_who_save_on_one_version_at_once_are_kept_and_the_later_ones_are_told(db):
    study, first = saved(db, shared=True)
    people = [f"login:{name}" for name in "abcd"]
    with ThreadPoolExecutor(4) as pool:
        tokens = list(pool.map(lambda p: db.save_version(p, study, PUMPS, p, first), people))
    entry = db.entry("ann", first)
    assert [entry.version(token).note for token in tokens] == people
    missed = [[other.number for other in entry.passed_over(v)] for v in entry.versions]
    assert missed == [[4, 3, 2], [3, 2], [2], [], []]


def test_a_colleague_keeps_their_version_whatever_the_owner_does(db):
    study, first = saved(db, shared=True)
    theirs = db.save_version("bob", study, PUMPS, "Bob's", first)
    with pytest.raises(InputError):
        db.delete_version("ann", theirs)
    db.remember_link("cat", first)
    db.share("ann", study, False)
    assert (numbers(db, "ann"), numbers(db, "bob"), numbers(db, "cat")) == ([[2, 1]], [[2]], [])
    db.save_draft("ann", "tab", PUMPS, first)
    db.delete_study("ann", study)
    assert db.open_study(first) is None and db.work_of("ann") == []
    (kept,) = db.entries("bob")
    assert (kept.is_mine, kept.is_shared, kept.version(theirs).note) == (True, False, "Bob's")


def test_neither_a_name_nor_a_number_is_given_twice(db):
    study, _ = saved(db)
    other, _ = saved(db)
    assert [entry.name for entry in db.entries("ann")] == ["Pumps (2)", "Pumps"]
    with pytest.raises(InputError, match="Choose another name"):
        db.rename("ann", other, " pumps ")
    with pytest.raises(InputError, match="201 characters"):
        db.rename("ann", other, "x" * 201)
    db.delete_version("ann", db.save_version("ann", study, PUMPS))
    db.save_version("ann", study, PUMPS)
    assert numbers(db, "ann") == [[3, 1], [1]]


def test_a_typed_name_cannot_pass_for_a_login(db):
    db.keep_typed_name("browser", "login:ann\u202e\n")
    saved(db, "browser", shared=True)
    saved(db, "login:ann", shared=True, note="Straße 5")
    assert [entry.owner for entry in db.entries("cat")] == ["ann", "login:ann (unverified)"]
    assert [entry.matches("STRASSE ann") for entry in db.entries("cat")] == [True, False]


def test_a_claim_hands_over_studies_versions_and_drafts(db):
    saved(db, "login:ann")
    saved(db, "browser")
    db.save_version("browser", saved(db, "bob", shared=True)[0], PUMPS)
    db.save_draft("browser", "tab", replace(PUMPS, title="Unfinished"))
    assert db.claimable("browser") == (2, 1)
    db.claim("browser", "login:ann")
    assert db.claimable("browser") == (0, 0) and db.open_draft("login:ann", "tab")
    found = [(e.name, e.is_mine, e.versions[0].author) for e in db.entries("login:ann")]
    assert found == [("Pumps", False, "ann"), ("Pumps (2)", True, "ann"), ("Pumps", True, "ann")]


def test_rescue_keeps_versions_notes_and_who_may_list_them(db, tmp_path):
    study, first = saved(db, shared=True)
    db.save_version("bob", study, PUMPS, "Revised", first)
    saved(db, "bob")
    before = db.entries("cat")
    saved(db, study=Study("Long", make_table({"id": [str(row**3) for row in range(9000)]})))
    os.truncate(tmp_path / FILE_NAME, (tmp_path / FILE_NAME).stat().st_size - 9000)
    rescued = Database(tmp_path)
    assert "3 of its studies rescued" in rescued.trouble and rescued.entries("cat") == before


def test_a_reloaded_draft_is_saved_as_a_version_of_its_study_and_told_of_a_rival(db):
    study, first = saved(db, OWNER, shared=True)
    db.keep_typed_name(OWNER, "Ann")
    db.save_draft(OWNER, "tab", replace(PUMPS, table=TABLE[:2]), first)
    db.save_version("login:bob", study, PUMPS, based_on=first)
    app = app_for(address={"draft": "tab"})
    assert "Version 1 is not the newest: version 2 was saved by bob" in alerts(app)
    app.button("save").click().run()
    next(b for b in app.button if b.label == "Save and get a link").click().run()
    assert "the study got version 2 by bob" in alerts(app)
    assert numbers(db, OWNER) == [[3, 2, 1]] and db.drafts_of(OWNER) == []


@pytest.mark.slow
def test_a_link_brings_a_study_back_to_a_list_with_the_object_pages_figures(db, monkeypatch):
    study = Study("[x](y)", stored("pump_pair").table, inputs={"life_factor": 2.0})
    _, token = saved(db, "lost cookie", study)

    def figures(app):
        assert not app.exception
        return [(metric.label, metric.value, metric.delta) for metric in app.metric]

    def settled(app):
        eventually(lambda: figures(app.run()) and "to follow" not in str(figures(app)))
        return figures(app)

    app = app_for(address={"study": token})
    on_the_page = settled(app)[:4]
    assert "likely" in on_the_page[0][2]
    assert settled(app.switch_page("topics/library/page.py").run()) == on_the_page
    monkeypatch.setattr(headlines, "opened", None)
    assert figures(app.run()) == on_the_page

    monkeypatch.setattr(headlines, "__version__", "99")
    assert headlines.stored_figures(db.entry(OWNER, token).versions[0].headline) is None


@pytest.mark.slow
def test_large_versions_are_read_outside_the_server_and_compared(db, monkeypatch):
    pair = stored("pump_pair").table
    study, first = saved(db, OWNER, Study("Pumps", pair))
    db.save_version(OWNER, study, Study("Pumps", pair, inputs={"seed": 5}), based_on=first)
    monkeypatch.setattr(headlines, "_MOST_BYTES_READ_HERE", 0)
    # Only a child process still has it.
    monkeypatch.setattr(headlines, "workspace_of", None)
    app = app_for().switch_page("topics/library/page.py").run()
    app.button(f"changes {study} 2").click()
    eventually(lambda: any("from 1 to 5" in text.value for text in app.run().markdown))
    assert not app.exception


def test_coming_back_from_another_page_shows_the_list_and_not_the_last_comparison(db):
    study, first = saved(db, OWNER, Study("Pumps", TABLE[:1]))
    db.save_version(OWNER, study, Study("Pumps", TABLE[:1]), based_on=first)
    app = app_for(address={"study": first}).switch_page("topics/library/page.py").run()
    assert "no figures to compare" in app.button(f"changes {study} 2").click().run().header[0].value
    app.switch_page("topics/object/page.py").run().switch_page("topics/library/page.py").run()
    assert "1 study of your own" in app.header[0].value


@pytest.mark.parametrize(("table", "kept"), [(TABLE[:2], [[2, 1]]), (TABLE[2:], [[1], [1]])])
def test_a_namesake_is_offered_as_the_next_version_only_of_the_same_equipment(db, table, kept):
    saved(db, OWNER)
    app = app_for(replace(PUMPS, table=table))
    app.button("save").click().run()
    next(b for b in app.button if b.label == "Save and get a link").click().run()
    assert numbers(db, OWNER) == kept


def test_a_renamed_study_opens_under_its_new_name_and_still_counts_as_saved(db):
    study, token = saved(db, shared=True)
    db.rename("ann", study, "Fans")
    visit = app_for(address={"study": token}).session_state["visit"]
    assert (visit.workspace.title, visit.address) == ("Fans", {"study": token})
    assert db.open_study(token).title == "Pumps"


def test_a_study_that_was_deleted_meanwhile_is_offered_for_saving_not_as_a_link(db):
    study, token = saved(db)
    app = app_for(address={"study": token})
    db.delete_study("ann", study)
    app.button("save").click().run()
    next(b for b in app.button if b.label == "Save and get a link").click().run()
    (own,) = db.entries(OWNER)
    assert own.is_mine and own.versions[0].token in app.code[0].value


def test_a_tab_that_reconnects_under_another_login_loses_the_first_persons_work(db, monkeypatch):
    db.save_draft("login:ann", "tab", PUMPS)
    monkeypatch.setattr(login, "person", lambda: "login:ann")
    app = app_for()
    assert app.session_state["visit"].workspace.title == "Pumps"
    monkeypatch.setattr(login, "person", lambda: "login:bob")
    assert "is somebody else's" in alerts(app.run())
    assert app.session_state["visit"].workspace.title != "Pumps"


def test_changes_are_told_in_words():
    old = workspace_of(PUMPS)
    table = make_table(
        {
            "id": ["top", "a", "c"],
            "name": ["Top", "Pump", "Fan"],
            "mean_life [years]": ["", "9", ""],
        }
    ).assign(Maker=["", "Acme", ""])
    new = workspace_of(Study("Pumps", table, inputs={"seed": 5, "plan_floor": 0.99}))
    new.what_ifs = (WhatIf("Spare", (Step("standby", "a", ""),)),)
    assert changes_between(old, new).sentences == (
        "Removed: b.",
        "Added: Fan (c).",
        "Mean life of Pump (a): from 9 h to 9 years.",
        '"Maker" of Pump (a): from blank to Acme.',
        "Seed: from 1 to 5.",
        "The plan's least availability: from not set to 99%.",
        'The what-if "Spare" was added.',
    )


def test_many_changes_in_a_column_are_counted_and_all_are_in_the_table():
    table = make_table({"id": list("abcdef")})
    old, new = (workspace_of(Study("", with_cells(table, "stock", range(6), n))) for n in "12")
    changes = changes_between(old, new)
    assert changes.sentences == ("Stock from 1 to 2 in 6 rows: a, b, c, d and 2 more.",)
    assert changes.cells["Id"].tolist() == list("abcdef")


_ROWS = st.lists(st.tuples(st.sampled_from(["", "a", "b"]), st.sampled_from(["", "1"])), max_size=3)


@settings(max_examples=25)
@given(_ROWS, _ROWS)
def test_two_tables_valid_or_not_differ_exactly_when_something_is_said(first, second):
    old, new = (
        workspace_of(
            Study("", make_table({"id": [r[0] for r in rows], "cv": [r[1] for r in rows]}))
        )
        for rows in (first, second)
    )
    assert bool(changes_between(old, new).sentences) == (first != second)
