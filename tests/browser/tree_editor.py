"""A person's actions in the Equipment page's editor. A row is known by its name, else by its id."""


class TreeEditor:
    def __init__(self, visitor):
        self._visitor, self._page = visitor, visitor.page
        self.root = visitor.main.locator(".editor")
        self.alert = self.root.locator(".alert")
        self.status = self.root.get_by_role("status")

    def headers(self):
        return self.root.locator("thead th").all_text_contents()[1:]

    def column(self, header):
        place = self.headers().index(header) + 2
        return self.root.locator(f"tbody tr:not(.blank) > :nth-child({place})").all_text_contents()

    def outline(self):
        """Each row's name after a dot for each level, and then its redundancy."""
        return self.root.locator("tbody tr:not(.blank)").evaluate_all(
            """rows => rows.map(row => ".".repeat(row.getAttribute("aria-level") - 1)
                + [...row.querySelectorAll(".text, .badge")].map(e => e.textContent).join(" "))"""
        )

    def marked(self, level="error"):
        """The row numbers and headers of those cells."""
        places = self.root.locator(f"td.{level}").evaluate_all(
            "cells => cells.map(c => [c.parentElement.cells[0].textContent, c.cellIndex - 1])"
        )
        return [(int(row), self.headers()[column]) for row, column in places]

    def cell(self, name, header="Name"):
        self.root.locator("tbody .text").first.wait_for()
        line = self.root.locator("tbody .text").all_text_contents().index(name)
        return (
            self.root.locator("tbody tr").nth(line).locator("td").nth(self.headers().index(header))
        )

    def select(self, name, header="Name"):
        cell = self.cell(name, header)
        (cell.locator(".text") if header == "Name" else cell).click()

    def keys(self, text, settle=True):
        """A tab or a line break is that key."""
        for place, piece in enumerate(text.split("\t")):
            if place:
                self._page.keyboard.press("Tab")
            self._page.keyboard.type(piece)
        if settle:
            self._visitor.settle()

    def type(self, name, header, text, enter=True):
        self.select(name, header)
        self.keys(text + "\n" * enter, settle=enter)

    def press(self, button, settle=True):
        self.root.get_by_role("button", name=button).first.click()
        if settle:
            self._visitor.settle()

    def choose(self, name, item):
        """From the row's menu."""
        self.select(name)
        self.press("Row", settle=False)
        self.root.get_by_role("menuitem", name=item).click()
        self._visitor.settle()

    def show_columns(self, group):
        self.press("Columns", settle=False)
        self.root.get_by_role("menuitemcheckbox", name=group).click()
        self._visitor.settle()

    def paste(self, name, header, text):
        self._visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.select(name, header)
        self._page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self._page.keyboard.press("ControlOrMeta+v")
        self._visitor.settle()
