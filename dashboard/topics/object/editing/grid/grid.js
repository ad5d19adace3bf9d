// The cursor, the selection and typing.
const HINT = "Type with units (30 min, 5 y, 400 FIT), or paste from Excel: some cells, or a table with its headers.";
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -999], End: [0, 999] };

class Grid {
  constructor(root) {
    this.root = root;
    this.table = root.querySelector("table");
    this.body = this.table.tBodies[0];
    this.entry = root.querySelector(".entry");
    this.outbox = new Outbox((isLate) => this.toolbar.alert(isLate));
    this.toolbar = new Toolbar(this, root);
    this.clipboard = new GridClipboard(this);
    this.cursor = this.anchor = [0, 0];
    // "typing" replaces the cell, and the arrows leave it. "editing" keeps its text, and they do not.
    this.mode = "";
    this.leaving = new AbortController();
    this.listen();
  }

  get row() {
    return this.data.rows[this.cursor[0]];
  }

  get column() {
    return this.data.columns[this.cursor[1]];
  }

  listen() {
    const { body, entry, root, toolbar } = this;
    // The page's own hotkeys would take these for theirs.
    for (const type of ["keydown", "keyup", "keypress"]) root.addEventListener(type, (event) => event.stopPropagation());
    body.addEventListener("mousedown", (event) => this.press(event));
    body.addEventListener("mouseover", (event) => event.buttons === 1 && this.dragging && this.select(this.cellAt(event), true));
    body.addEventListener("dblclick", (event) => {
      if (!event.target.closest("button")) event.target.closest("th") ? toolbar.act("form") : this.open("editing");
    });
    body.addEventListener("contextmenu", (event) => {
      event.preventDefault();
      toolbar.openRowMenu(event.clientX, event.clientY);
    });
    toolbar.menu.addEventListener("mousedown", (event) => event.preventDefault());
    entry.addEventListener("keydown", (event) => event.isComposing || this.key(event));
    entry.addEventListener("input", () => (this.mode ? this.suggest() : this.open("typing")));
    entry.addEventListener("blur", ({ relatedTarget }) => {
      if (relatedTarget?.closest("[role=dialog]")) this.focusAfterDialog();
      else if (document.hasFocus()) this.commit();
    });
    for (const type of ["copy", "cut"]) entry.addEventListener(type, (event) => this.mode || this.clipboard.copy(event));
    entry.addEventListener("paste", (event) => this.clipboard.paste(event));
    const everywhere = { capture: true, signal: this.leaving.signal };
    addEventListener("mouseup", () => (this.dragging = false), everywhere);
    addEventListener("click", (event) => this.outbox.holdBack(event, root), everywhere);
    addEventListener("beforeunload", (event) => (this.mode || !this.outbox.isEmpty) && event.preventDefault(), everywhere);
    // A form's field is sent when it loses the focus, which it does not if the form just goes.
    const leaveField = (event) => {
      const field = document.activeElement;
      const dialog = field?.matches("input:not([role=combobox])") && field.closest("[role=dialog]");
      if (dialog && (event.key === "Escape" || (!event.key && !dialog.contains(event.target)))) dialog.focus();
    };
    for (const type of ["keydown", "pointerdown"]) addEventListener(type, leaveField, everywhere);
    addEventListener("pointerdown", (event) => {
      const path = event.composedPath();
      if (!path.includes(toolbar.menu) && !path.includes(toolbar.opener)) toolbar.closeMenu();
      if (!path.includes(root)) this.commit();
    }, everywhere);
  }

  update(data, send) {
    const before = this.data;
    this.outbox.receive(data, send, before);
    const returned = before && before.visit !== data.visit;
    // All stays as it is until the server has taken over how it looks.
    if (returned && !data.done[this.outbox.name]) return;
    const [place, name] = before?.view === data.view || returned ? [this.row?.place, this.column.name] : [];
    this.data = data;
    for (const command of this.outbox.pending) if (command.do === "enter") this.show(command.cells);
    this.draw();
    const sent = data.cursor && (before?.view !== data.view || before.cursor?.[0] !== data.cursor[0]);
    const [wantedPlace, wantedName] = sent ? [data.cursor[1], data.cursor[2] || name] : [place, name];
    const found = [data.rows.findIndex((row) => row.place === wantedPlace), data.columns.findIndex((column) => column.name === wantedName)];
    const cell = found.map((index, axis) => (index < 0 ? this.cursor[axis] * (name !== undefined) : index));
    this.notice = data.notice === before?.notice && !sent ? this.notice : data.notice;
    if (sent || String(cell) !== String(this.cursor)) this.select(cell, false, sent);
    else this.select(cell, true, false);
    this.toolbar.update(data);
    this.outbox.resume();
  }

  // Only what has changed: laying out every row again would hold up the figures.
  draw() {
    const { columns, rows } = this.data;
    const head = JSON.stringify([columns, rows.some((row) => row.needs)]);
    if (head !== this.head) {
      drawHead(this.table, columns, rows);
      this.body.replaceChildren();
    }
    this.head = head;
    const lines = [...this.body.rows];
    for (const line of lines.slice(rows.length)) line.remove();
    rows.forEach((row, place) => {
      const drawn = JSON.stringify(row);
      if (lines[place]?.drawn === drawn) return;
      const line = Object.assign(drawRow(row, columns), { drawn });
      if (lines[place]) lines[place].replaceWith(line);
      else this.body.append(line);
    });
  }

  // Ahead of the server's answer.
  show(cells) {
    const { rows, columns } = this.data;
    for (const [place, name, text] of cells) {
      const [line, column] = [rows.findIndex((row) => row.place === place), columns.findIndex((c) => c.name === name)];
      if (rows[line]?.blank) {
        rows.push({ ...structuredClone(rows[line]), place: place + 1 });
        rows[line].blank = false;
      }
      if (line >= 0 && column >= 0) rows[line].cells[column] = text;
    }
  }

  post(command, typed) {
    this.outbox.inTurn(() => {
      const made = command();
      if (made) this.outbox.post(made);
    }, typed);
  }

  enter(cells) {
    if (!cells.length) return;
    const { rows, columns } = this.data;
    const seen = cells.map(([place, name]) => {
      const row = rows.find((row) => row.place === place);
      return [row.id, row.cells[columns.findIndex((column) => column.name === name)]];
    });
    this.outbox.post({ do: "enter", cells, seen });
    this.show(cells);
    this.draw();
    this.select(this.cursor, true, false);
  }

  span(axis) {
    const [low, high] = [this.cursor[axis], this.anchor[axis]].sort((a, b) => a - b);
    return Array.from({ length: high - low + 1 }, (_, step) => low + step);
  }

  selectedRows() {
    return this.span(0).map((line) => this.data.rows[line]).filter(Boolean);
  }

  selectedCells() {
    return this.selectedRows().flatMap((row) => this.span(1).map((column) => [row.place, this.data.columns[column].name, row.cells[column]]));
  }

  select(cell, extend = false, scroll = true) {
    const limits = [this.data.rows.length, this.data.columns.length];
    const within = (pair) => pair.map((index, axis) => Math.max(Math.min(index, limits[axis] - 1), 0));
    this.cursor = within(cell);
    this.anchor = extend ? within(this.anchor) : this.cursor;
    for (const old of this.body.querySelectorAll("[aria-selected]")) old.removeAttribute("aria-selected");
    for (const old of this.body.querySelectorAll(".cursor, .current")) old.classList.remove("cursor", "current");
    const [level, message] = this.row?.marks[this.column.name] ?? [];
    if (this.notice) this.toolbar.say(this.notice, "notice");
    else this.toolbar.say(message ?? (this.cursor[1] ? this.column.help : HINT), level);
    if (!this.row) return;
    for (const line of this.span(0)) for (const column of this.span(1)) this.body.rows[line].cells[column + 1].ariaSelected = "true";
    const active = this.body.rows[this.cursor[0]].cells[this.cursor[1] + 1];
    active.classList.add("cursor");
    active.parentElement.classList.add("current");
    if (scroll) active.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.entry.ariaLabel = `${this.column.label}, row ${this.row.place + 1}: ${this.row.cells[this.cursor[1]]}`;
    this.cover(active);
  }

  cover(cell) {
    const [box, origin] = [cell, this.table].map((part) => part.getBoundingClientRect());
    const sizes = { left: box.left - origin.left, top: box.top - origin.top, width: box.width, height: box.height };
    for (const [name, pixels] of Object.entries(sizes)) this.entry.style[name] = `${pixels}px`;
  }

  cellAt(event) {
    const cell = event.target.closest("td, th");
    return [cell.parentElement.sectionRowIndex, Math.max(cell.cellIndex - 1, 0)];
  }

  focus() {
    this.toolbar.closeMenu();
    this.entry.focus({ preventScroll: true });
  }

  // The notice of a lost connection comes in mid-word, and half a number must not be entered.
  focusAfterDialog() {
    const isFree = () => document.activeElement === document.body;
    if (this.leaving.signal.aborted) return;
    const hasDialog = document.querySelector("[role=dialog]");
    if (!hasDialog && isFree()) this.focus();
    if (hasDialog || isFree()) setTimeout(() => this.focusAfterDialog(), 100);
  }

  press(event) {
    event.preventDefault();
    const [cell, keeps] = [this.cellAt(event), event.button === 2 && event.target.closest("[aria-selected]")];
    this.commit();
    this.focus();
    this.notice = "";
    this.dragging = true;
    this.outbox.inTurn(() => {
      this.tabbedFrom = this.wrapped = this.wholeSelected = null;
      if (!keeps) this.select(cell, event.shiftKey);
    });
  }

  open(mode) {
    if (!this.row && !this.outbox.isUnsettled) return void (this.entry.value = "");
    if (mode === "editing") this.entry.value = this.row.cells[this.cursor[1]];
    this.mode = mode;
    this.select(this.cursor);
    this.entry.classList.add("open");
    this.suggest();
  }

  suggest() {
    const typed = this.mode === "typing" ? this.entry.value.toLowerCase() : "";
    const { left, bottom } = this.entry.getBoundingClientRect();
    const choose = (text) => () => {
      this.entry.value = text;
      this.commit();
    };
    const fitting = this.column.choices.filter((choice) => choice.startsWith(typed));
    this.toolbar.openMenu(fitting.map((textContent) => ({ textContent, onclick: choose(textContent) })), left, bottom);
  }

  close() {
    this.mode = this.entry.value = "";
    this.entry.classList.remove("open");
    this.toolbar.closeMenu();
  }

  commit(toAll = false) {
    if (!this.mode) return;
    const typed = this.entry.value.trim();
    this.close();
    this.outbox.inTurn(() => {
      // The one choice that was left in the list.
      const fitting = this.column.choices.filter((choice) => typed && choice.startsWith(typed.toLowerCase()));
      const text = fitting.length === 1 ? fitting[0] : typed;
      this.wrapped = false;
      if (toAll) this.fill(() => text);
      else if (this.row && text !== this.row.cells[this.cursor[1]]) this.enter([[this.row.place, this.column.name, text]]);
    }, typed);
  }

  key(event) {
    const { key, shiftKey } = event;
    const step = shiftKey ? -1 : 1;
    // Tab leaves the grid only at its very ends.
    const end = shiftKey ? [this.cursor[0], 0] : [this.data.rows.length - 1, this.data.columns.length - 1];
    const atEdge = !this.outbox.isBehind && (!this.row || String(this.cursor) === String(end));
    const leaves = { Enter: [step, 0], Tab: atEdge && !this.mode ? null : [0, step] }[key];
    const move = leaves ?? (this.mode === "editing" ? null : MOVES[key]);
    const control = event.ctrlKey || event.metaKey;
    const shortcut = !this.mode && control && key.toLowerCase();
    if (control && key === "Enter") this.commit(true);
    else if (move) {
      this.commit();
      this.notice = "";
      this.outbox.inTurn(() => this.step(key, move, shiftKey && !leaves));
    } else if (key === "Escape") this.close();
    else if (this.mode) return;
    else if (key === "F2") this.open("editing");
    else if (key === "Delete" || key === "Backspace") this.outbox.inTurn(() => this.clear());
    else if (shortcut === "z" || shortcut === "y") this.toolbar.act(shortcut === "y" || shiftKey ? "redo" : "undo");
    else if (shortcut === "d") this.outbox.inTurn(() => this.fillDown());
    else if (shortcut === "a") this.outbox.inTurn(() => this.selectAll());
    else return;
    event.preventDefault();
  }

  // After a run of tabs, Enter goes back to the column where that began. A tab past the last
  // column starts the next row, and leaves nothing for an Enter to do.
  step(key, [down, across], extend) {
    const [[line, column], wrapped] = [this.cursor, this.wrapped];
    const from = key === "Enter" ? (this.tabbedFrom ?? column) : column;
    this.wrapped = key === "Tab" && column + across === this.data.columns.length;
    this.tabbedFrom = key === "Tab" && !this.wrapped ? (this.tabbedFrom ?? column) : null;
    this.wholeSelected = false;
    if (wrapped && key === "Enter" && down > 0) return;
    const cell = this.wrapped ? [line + 1, 0] : [line + down, from + across];
    // At the end of a page or of a search. The next part must not be typed over this one.
    if (cell[0] >= this.data.rows.length && (key === "Enter" || this.wrapped) && this.row && !this.row.blank) {
      this.outbox.post({ do: "below", place: this.row.place, column: this.data.columns[cell[1]].name });
    }
    this.select(cell, extend);
  }

  selectAll() {
    this.anchor = [this.data.rows.findLastIndex((row) => !row.blank), Infinity];
    this.select([0, 0], true, false);
    this.wholeSelected = true;
    this.outbox.post({ do: "copy" });
  }

  // `textFor` a column's place among the selected ones.
  fill(textFor, spared) {
    const width = this.span(1).length;
    const cells = this.selectedCells().map(([place, name, was], index) => [place, name, textFor(index % width), was]);
    this.enter(cells.filter(([, name, text, was]) => text !== was && name !== spared).map((cell) => cell.slice(0, 3)));
  }

  // From the selection's first row, or else from the row above. No two rows may share an id.
  fillDown() {
    const [lines, columns] = [this.span(0), this.span(1)];
    const source = this.data.rows[lines[0] - (lines.length === 1)];
    if (source) this.fill((column) => source.cells[columns[column]], "id");
  }

  clear() {
    this.fill(() => "");
  }
}

const grids = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".editor");
  if (!grids.has(root)) grids.set(root, new Grid(root));
  const grid = grids.get(root);
  grid.update(structuredClone(data), setStateValue);
  return () => grid.leaving.abort();
}
