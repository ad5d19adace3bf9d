"""Small files in the forms that people really bring, each with its right result."""

from pathlib import Path

import pytest

import engine
from engine.model import Law
from engine.tables.writing.object_file import object_bytes
from tests.support import command, command_json
from tests.tables.files import lives, meaning, said

CASES = Path(__file__).with_name("field_cases")
DEFAULTS = {"mean_life": 1e5, "replace_time": 1}
FLAGS = ["--default", "mean_life=1e5", "--default", "replace_time=1"]


def case(name, **options):
    return engine.load(CASES / f"{name}.csv", **options)


@pytest.mark.parametrize(
    ("name", "parts", "mtbf", "note"),
    [
        ("total_row", 4, 1e6 / 50, 'Left out as a total: row 5 ("System total")'),
        ("fmeca_beta", 3, 1e6 / 25, '--column "β=effect_probability"'),
        ("fmeca_mode_rows", 2, 1e6 / 15, "failure modes of 2 items"),
        ("fmeca_refused", 2, 1e6 / 15, "failure modes of 2 items"),
        ("two_row_header", 2, 1e6 / 100, "Rows 1 and 2 are read together"),
        ("qty_measure", 4, 1e9 / 1011, "an amount of material: counted as one"),
        ("comment_lines", 3, 1 / (1 / 9000 + 1 / 14000 + 1 / 80000), "Left out as a comment"),
    ],
)
def test_files_with_their_own_lives(name, parts, mtbf, note):
    obj = case(name)
    assert (obj.parts, engine.solve(obj).mtbf.value) == (parts, pytest.approx(mtbf))
    assert note in said(obj)


@pytest.mark.parametrize(
    ("name", "rows", "parts", "note"),
    [
        ("sap_parent", 4, 2, '"Superior Functional Location" as parent'),
        ("qty_header", 4, 9, '"Comp. Qty (CUn)" as quantity'),
        ("qty_extended", 4, 15, "--quantities total"),
        ("indent_tree", 4, 9, 'indents in "Item Code"'),
        ("board_bom_extras", 3, 6, "Left out as a footer"),
        ("children_list", 2, 3, 'lists of children in "CHILDREN_NAME"'),
        ("worded_header", 2, 2, '"Vendor MTTF (Y)" as mean_life [years]'),
        ("zero_placeholder", 3, 6, "0 is read as a blank"),
        ("flat_bom_gaps", 3, 5, "repeated or blank"),
        ("edge_list", 5, 14, '"MIXER"'),
        ("outline_note", 4, 7, 'outline numbers in "Item No."'),
    ],
)
def test_files_with_defaults(name, rows, parts, note):
    obj = case(name, defaults=DEFAULTS)
    assert (obj.rows, obj.parts) == (rows, parts)
    assert note in said(obj)


def test_beta_is_no_shape_and_can_weight_the_rates():
    assert set(case("fmeca_beta").tree.lives.law[1:]) == {Law.EXPONENTIAL}
    weighted = case("fmeca_beta", columns={"β": "effect_probability"})
    assert engine.solve(weighted).mtbf.value == pytest.approx(60_606.06)


def test_quantities_that_are_already_multiplied_down(capsys):
    path = CASES / "qty_extended.csv"
    assert command_json(capsys, "check", path, *FLAGS, "--quantities", "total")["parts"] == 9
    assert (
        "--quantities" not in command(capsys, "check", path, *FLAGS, "--quantities=per_parent")[2]
    )


def test_two_of_three_blowers_are_needed():
    tree = case("children_list", defaults=DEFAULTS).tree
    assert (tree.ids[0], tree.required[0], tree.members[0]) == ("bank", 2, 3)


def test_the_lives_in_the_files():
    assert lives(case("worded_header")) == {"Check valve": 40 * 8760, "Coupling": 160 * 8760}
    tree = case("zero_placeholder").tree
    assert (tree.lives.law[-1], tree.lives.mean[-1]) == (Law.EXPONENTIAL, 90_000)


def test_the_column_that_built_the_tree_is_not_called_unused():
    assert "not used" not in said(case("outline_note", defaults=DEFAULTS))


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.iterdir()))
def test_an_export_reads_back_the_same(name):
    obj = case(name, defaults=DEFAULTS)
    for source in (obj.table, object_bytes(obj.table, "csv"), object_bytes(obj.table, "json")):
        again = engine.load(source)
        assert (meaning(again), again.digest) == (meaning(obj), obj.digest)
