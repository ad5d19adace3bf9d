// The buttons and menus, and the command that each sends for the selected rows.
const ROW_MENU = [
  ["Edit in a form…", "form"],
  ["Needs a supply…", "needs"],
  ["Duplicate", "duplicate"],
  ["Move into…", "move"],
  ["Add a running spare", "parallel"],
  ["Add a cold spare", "standby"],
  ["Delete with its contents", "delete"],
];
const NO_ROW = -1;
const NOT_STORED = "Not stored yet: the server has not answered. Keep this tab open, and your edits are sent when it does.";

class Toolbar {
  constructor(grid, root) {
    this.grid = grid;
    this.get = (selector) => root.querySelector(selector);
    this.menu = this.get(".menu");
    root.addEventListener("click", (event) => {
      const button = event.target.closest("button");
      if (button?.dataset.act) this.act(button.dataset.act);
      if (button?.dataset.menu) this.toggleMenu(button);
    });
    this.get(".find").addEventListener("input", ({ target }) => {
      clearTimeout(this.typing);
      this.typing = setTimeout(() => grid.post(() => ({ do: "show", sought: target.value })), 250);
    });
    this.menu.addEventListener("keydown", (event) => {
      const other = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
      if (other) event.target[other]?.focus();
      if (other) event.preventDefault();
      if (event.key === "Escape") grid.focus();
    });
  }

  act(name) {
    const grid = this.grid;
    grid.commit();
    grid.focus();
    grid.post(() => {
      // On the blank row, a part is added to the row above it.
      const place = (grid.row?.blank ? grid.data.rows.at(-2) : grid.row)?.place ?? NO_ROW;
      const anywhere = {
        under: { do: "add", place, under: true },
        beside: { do: "add", place, under: false },
        dismiss: { do: "show", dismiss: true },
        undo: { do: "undo" },
        redo: { do: "redo" },
        next: { do: "next", place },
        previous: { do: "show", page: grid.data.page - 1 },
        following: { do: "show", page: grid.data.page + 1 },
      };
      const ofRow = {
        fold: { do: "show", fold: place },
        delete: { do: "delete", places: grid.selectedRows().filter((row) => !row.blank).map((row) => row.place) },
        parallel: { do: "spare", place, kind: name },
        standby: { do: "spare", place, kind: name },
      };
      return anywhere[name] ?? (place === NO_ROW || grid.selectedRows().every((row) => row.blank) ? null : (ofRow[name] ?? { do: name, place }));
    });
  }

  toggleMenu(button) {
    if (!this.menu.hidden && this.opener === button) return this.closeMenu();
    const { left, bottom } = button.getBoundingClientRect();
    if (button.dataset.menu === "row") this.openRowMenu(left, bottom);
    else this.openMenu(this.groupItems(), left, bottom);
    this.opener = button;
    this.menu.firstChild.focus({ preventScroll: true });
  }

  groupItems() {
    return Object.entries(this.grid.data.groups).map(([group, shown]) => ({
      textContent: group, role: "menuitemcheckbox", ariaChecked: String(shown),
      onclick: () => {
        this.grid.focus();
        this.grid.post(() => ({ do: "show", group }));
      },
    }));
  }

  openRowMenu(x, y) {
    this.openMenu(ROW_MENU.map(([textContent, name]) => ({ textContent, onclick: () => this.act(name) })), x, y);
  }

  openMenu(items, x, y) {
    const menu = this.menu;
    menu.replaceChildren(...items.map((item) => element("button", { role: "menuitem", ...item })));
    menu.hidden = !items.length;
    menu.style.left = `${Math.min(x, innerWidth - menu.offsetWidth - 8)}px`;
    menu.style.top = `${y + menu.offsetHeight > innerHeight ? y - menu.offsetHeight - 28 : y + 2}px`;
    this.opener = null;
  }

  closeMenu() {
    this.menu.hidden = true;
  }

  update(data) {
    const button = (name) => this.get(`[data-act=${name}]`);
    button("undo").disabled = !data.canUndo;
    button("redo").disabled = !data.canRedo;
    Object.assign(button("next"), { hidden: !data.marked, textContent: `Next of ${data.marked.toLocaleString("en")} marked` });
    Object.assign(button("previous"), { hidden: data.pages < 2, disabled: data.page === 1 });
    Object.assign(button("following"), { hidden: data.pages < 2, disabled: data.page === data.pages });
    this.get(".size").textContent = data.size + (data.pages > 1 ? `, page ${data.page} of ${data.pages}` : "");
    if (!this.get(".find").matches(":focus")) this.get(".find").value = data.sought;
    this.alert();
  }

  alert(isLate = this.isLate) {
    this.isLate = isLate;
    const text = [isLate && NOT_STORED, this.grid.data.alert].filter(Boolean).join(" ");
    this.get(".alert").hidden = !text;
    this.get(".alert span").textContent = text;
    this.get("[data-act=dismiss]").hidden = Boolean(isLate);
  }

  say(text, level = "") {
    Object.assign(this.get(".status"), { textContent: text, className: `status ${level}` });
  }
}
