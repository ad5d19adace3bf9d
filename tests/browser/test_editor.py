"""The tree editor, by mouse, keyboard and clipboard."""

import pytest
from playwright.sync_api import expect

import engine

pytestmark = pytest.mark.slow

LIFE, SWAP = "Mean life, h", "Replacement time, h"


def saved(visitor):
    return engine.load(visitor.download(visitor.main.get_by_role("button", name="JSON")))


def test_a_skid_is_built_from_nothing_and_rearranged(visitor):
    tree = visitor.tree
    visitor.click("New")
    assert tree.marked() == [(2, LIFE)]
    tree.type("My equipment", "Name", "Skid")
    tree.type("First part", "Name", "Filter\t\t\t\t8000\t\t1")
    # Typed straight on, before the server has added the row.
    tree.press("Add beside", settle=False)
    tree.keys("Train\tT\n")
    tree.press("Add under", settle=False)
    tree.keys("Motor\t\t2\texp\t16000\t\t2\n")
    assert tree.outline() == ["Skid", ".Filter", ".Train", "..Motor"]
    assert tree.column("Life law")[3] == "exponential"
    visitor.press("Textbook")
    assert ("MTBF, h", "4,000") in visitor.figures()

    tree.choose("Motor", "Edit in a form")
    expect(visitor.dialog).to_contain_text("One in ten fails within 2.3 months")
    expect(visitor.dialog.get_by_role("textbox", name="Required")).to_have_count(0)
    expect(visitor.dialog.get_by_role("textbox", name="Spread of life")).to_have_count(0)
    visitor.select("Of its 2 copies", "Some are needed")
    expect(visitor.dialog).to_contain_text("needs the number of members")
    visitor.type("Required", "1")
    visitor.click("Done")
    tree.choose("Train", "Duplicate")
    tree.choose("Filter", "Move into")
    visitor.select("with all that it holds, into", "Train (copy)")
    visitor.click("Move")
    moved = ["Skid", ".Train", "..Motor 1 of 2", ".Train (copy)", "..Motor 1 of 2", "..Filter"]
    assert tree.outline() == moved

    tree.choose("Train (copy)", "Delete")
    assert (tree.outline(), tree.marked()) == (moved[:3], [])
    expect(tree.status).to_contain_text("and 2 more rows")
    tree.press("Undo")
    assert tree.outline() == moved
    visitor.page.keyboard.press("ControlOrMeta+y")
    visitor.settle()
    visitor.visit(visitor.page.url)
    assert tree.outline() == moved[:3]
    expect(visitor.sidebar).to_contain_text("Skid")


def test_bad_cells_are_marked_and_no_edit_is_lost(visitor):
    tree = visitor.tree
    tree.type("Part 111", LIFE, "3e4\nsoon\n2 y")
    assert (tree.marked(), visitor.figures()) == ([(5, LIFE)], [])
    expect(visitor.main.get_by_role("alert")).to_contain_text("Mean life in row 5:")
    tree.press("Next of 1 marked")
    expect(tree.status).to_contain_text("is not a number")
    tree.keys("200", settle=False)
    visitor.go("Replacement")
    assert "swapping" in visitor.answer()

    visitor.go("Object")
    tree.type("Part 121", LIFE, "400", enter=False)
    assert saved(visitor).table["mean_life"].tolist()[3:8] == ["3e4", "200", "2 y", "", "400"]

    tree.type("Block 11", LIFE, "5")
    assert tree.marked("warning") == [(3, LIFE)]
    tree.show_columns("Structure")
    tree.type("Block 12", "Required", "2")
    assert "..Block 12 2 of 4" in tree.outline()


def test_a_paste_takes_all_that_it_is_given(visitor):
    tree = visitor.tree
    tree.paste("Part 111", "Life law", "Weibull\t12,000\r\nLog-normal\t15,000\r\n")
    assert tree.marked() == [(4, LIFE), (5, LIFE)]
    visitor.click("12000")
    lives = saved(visitor).tree.lives
    assert (lives.law[3:5].tolist(), lives.mean[3:5].tolist()) == ([3, 4], [12_000, 15_000])

    tree.paste("Part 3", LIFE, '7000\t0.8\t1:30\t5\tAcme\n9000\tn/a\t2\t6\t"two\nlines"\n')
    expect(tree.status).to_contain_text(
        'Added 1 row. What went past the last column is kept under "Pasted 1"'
    )
    assert (tree.column(SWAP)[-2:], tree.column("Pasted 1")[-2:]) == (
        ["90 min", "2"],
        ["Acme", "two\nlines"],
    )

    table = "Tag\tDescription\tMTBF\tMTTR (min)\tSupplier\n"
    table += "2\tFan\t5\t30\t=1+1\nnew\tValve\t9\t45\t\n"
    tree.paste("Cabinet 1", "Name", table)
    expect(visitor.page.get_by_role("button", name="Read as years")).to_be_visible()
    expect(visitor.page.get_by_role("button", name="Add as new rows")).to_have_count(0)
    visitor.click("Read as years")
    visitor.click("Update the 1 row with these ids, and add the other 1")
    found = saved(visitor)
    fan, valve = (found.tree.index[row] for row in ("2", "new"))
    assert (found.tree.lives.mean[fan], found.tree.replace_time[valve]) == (43_800, 0.75)
    assert (
        found.tree.ids[found.tree.parent[valve]] == "1" and "=1+1" in found.table["Supplier"].values
    )

    tree.select("Part 111", "Id")
    for keys in ("Shift+ArrowDown", "Shift+ArrowLeft", "ControlOrMeta+c"):
        visitor.page.keyboard.press(keys)
    assert visitor.page.evaluate("navigator.clipboard.readText()") == "Part 111\t111\nPart 112\t112"


def test_a_table_is_typed_as_in_a_spreadsheet(visitor):
    tree = visitor.tree
    visitor.click("New")
    headers = tree.headers()
    tree.select("First part")
    # Slowly enough for the server to find that the law lacks its scatter.
    tree.keys("Pump\t\t\tweibull\t4 y\t")
    assert tree.headers() == headers and tree.marked() == [(2, "Name")]
    tree.keys("0.4\t8\t6000\n")
    tree.keys("Fan\tF\t2\t\t=30*8760\t\t1\t20k\nValve\t\t\t\t9 y\t\t2\t50\t1\t1 week\t")
    tree.keys("Belt\t\t\t\t2 y\t\t3\n")
    assert tree.headers() == headers
    assert tree.outline() == ["My equipment", ".Pump", ".Fan", ".Valve", ".Belt"]
    columns = ["name", "mean_life", "cv", "replace_time", "replace_cost"]
    assert saved(visitor).table[columns].to_numpy().tolist()[1:] == [
        ["Pump", "4 y", "0.4", "8", "6000"],
        ["Fan", "262800", "", "1", "20000"],
        ["Valve", "9 y", "", "2", "50"],
        ["Belt", "2 y", "", "3", ""],
    ]

    tree.select("Fan", SWAP)
    for keys in ("Shift+ArrowDown", "Shift+ArrowDown", "ControlOrMeta+d"):
        visitor.page.keyboard.press(keys)
    visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    for keys in ("ControlOrMeta+a", "ControlOrMeta+c"):
        visitor.page.keyboard.press(keys)
    expect(tree.status).to_contain_text("Copied the whole table")
    copy = engine.load(visitor.page.evaluate("navigator.clipboard.readText()").encode())
    assert copy.table.to_numpy().tolist() == saved(visitor).table.to_numpy().tolist()
    assert copy.table["replace_time"].tolist() == ["", "8", "1", "1", "1"]


@pytest.mark.parametrize("way", ["button", "outside", "escape", "done"])
def test_a_form_that_is_closed_at_once_keeps_its_last_field(visitor, way):
    tree, page, before = visitor.tree, visitor.page, visitor.answer()
    tree.choose("Part 13", "Edit in a form")
    visitor.dialog.get_by_role("textbox", name=LIFE).fill("123")
    {
        "button": visitor.dialog.get_by_role("button", name="Close").click,
        "outside": lambda: page.mouse.click(5, 700),
        "escape": lambda: page.keyboard.press("Escape"),
        "done": visitor.dialog.get_by_role("button", name="Done").click,
    }[way]()
    expect(visitor.dialog).to_have_count(0, timeout=15_000)
    expect(tree.cell("Part 13", LIFE)).to_have_text("123", timeout=15_000)
    visitor.settle()
    assert visitor.answer() != before and not visitor.dialog.count()


def test_the_tree_and_the_reserve_menu_read_well(visitor):
    tree = visitor.tree
    # Levels and folding are not allowed on the rows of a plain grid.
    rows = tree.root.get_by_role("treegrid").get_by_role("row", expanded=True)
    expect(rows.first).to_have_attribute("aria-level", "1")
    tree.choose("Block 12", "Edit in a form")
    visitor.dialog.get_by_role("combobox", name="inside it").click()
    expect(visitor.page.get_by_role("option", name="All are needed")).to_have_count(1)


def test_a_large_paste_is_read_apart_and_one_that_is_too_wide_is_refused(visitor):
    tree = visitor.tree
    tree.paste("Part 3", "Name", "\n".join(["\t".join(["x"] * 3000)] * 2))
    expect(visitor.dialog).to_contain_text("more than 100 columns")
    visitor.click("Close")
    tree.paste("Part 3", "Name", "".join(f"Valve {n}\t\t\t\t9000\t\t1\n" for n in range(600)))
    expect(tree.status).to_contain_text("Added 599 rows")
    expect(visitor.dialog).to_have_count(0)
    assert saved(visitor).rows == 14 + 599
