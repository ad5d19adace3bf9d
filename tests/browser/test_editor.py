"""The tree editor, by mouse, keyboard and clipboard."""

from playwright.sync_api import expect

import engine

LIFE, SWAP = "Mean life, h", "Replacement time, h"


def saved(visitor):
    return engine.load(visitor.download(visitor.main.get_by_role("button", name="JSON")))


def test_a_skid_is_built_from_nothing_and_rearranged(visitor):
    tree = visitor.tree
    visitor.click("New")
    assert tree.marked() == [(2, LIFE)]
    tree.type("My object", "Name", "Skid")
    tree.type("First part", "Name", "Filter\t\t\t\t8000\t\t1")
    # Typed straight on, before the server has added the row.
    tree.press("Add beside", settle=False)
    tree.keys("Train\tT\n")
    tree.press("Add under", settle=False)
    tree.keys("Motor\t\t2\texp\t16000\t\t2\n")
    assert tree.outline() == ["Skid", ".Filter", ".Train", "..Motor"]
    assert tree.column("Life law")[3] == "exponential"
    visitor.press("Published")
    assert ("MTBF, h", "4,000") in visitor.figures()

    tree.choose("Motor", "Edit in a form")
    expect(visitor.dialog).to_contain_text("One in ten fails within 2.3 months")
    expect(visitor.dialog.get_by_role("textbox", name="Required")).to_have_count(0)
    expect(visitor.dialog.get_by_role("textbox", name="Scatter cv")).to_have_count(0)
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

    table = "Tag\tDescription\tMTBF (years)\tMTTR (min)\tSupplier\n"
    table += "2\tFan\t5\t30\t=1+1\nnew\tValve\t9\t45\t\n"
    tree.paste("Cabinet 1", "Name", table)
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
