// The table's elements. Users' text only ever goes into textContent.
const WIDTHS = { name: 222, id: 66, replace_time: 90, replace_cost: 90, quantity: 44, stock: 48, cv: 58, law: 86, text: 120, list: 120, choice: 92 };
const NUMBER_WIDTH = 76;
// With this, the usual columns still fit a window of 1,280 px.
const NEEDS_WIDTH = 40;
const INDENT = 14;
const DEEPEST = 8;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function drawHead(table, columns, rows) {
  const widths = [46, ...columns.map((column) => WIDTHS[column.name] ?? WIDTHS[column.kind] ?? NUMBER_WIDTH)];
  if (rows.some((row) => row.needs)) widths[1] += NEEDS_WIDTH;
  const cells = [{ label: "Row", help: "As messages quote it." }, ...columns].map((column, place) => {
    const cell = element("th", { textContent: column.label, title: column.help, scope: "col" });
    cell.style.width = `${widths[place]}px`;
    return cell;
  });
  table.style.width = `${widths.reduce((sum, width) => sum + width)}px`;
  table.tHead.replaceChildren(element("tr", {}, ...cells));
}

function drawRow(row, columns) {
  const marked = row.hides || Object.keys(row.marks).length;
  const number = element("th", { textContent: row.blank ? "+" : row.place + 1, scope: "row", className: marked ? "marked" : "" });
  const cells = columns.map((column, place) => {
    const cell = element("td", { title: row.cells[place] });
    cell.append(place ? row.cells[place] : branch(row));
    cell.classList.toggle("number", !["text", "list", "choice"].includes(column.kind));
    const [level, message] = row.marks[column.name] ?? [];
    if (level) {
      cell.classList.add(level);
      Object.assign(cell, { title: message, ariaInvalid: String(level === "error") });
    }
    return cell;
  });
  const line = element("tr", { className: row.holds ? "holds" : row.blank ? "blank" : "" }, number, ...cells);
  line.setAttribute("aria-level", row.depth + 1);
  if (row.holds) line.ariaExpanded = String(!row.folded);
  return line;
}

function branch(row) {
  const button = (act, properties) => {
    const made = element("button", { tabIndex: -1, ...properties });
    made.dataset.act = act;
    return made;
  };
  const twisty = row.holds
    ? button("fold", { className: "twisty", textContent: row.folded ? "►" : "▼", ariaLabel: row.folded ? "Unfold" : "Fold" })
    : element("span", { className: "twisty" });
  const text = row.blank
    ? element("span", { className: "unnamed", textContent: "Type the next part" })
    : element("span", { className: row.cells[0] ? "text" : "text unnamed", textContent: row.cells[0] || row.cells[1] });
  const made = element("div", { className: "branch" }, twisty, text);
  made.style.paddingLeft = `${INDENT * Math.min(row.depth, DEEPEST)}px`;
  if (row.blank) return made;
  if (row.badge) made.append(button("form", { className: "badge", textContent: row.badge, title: "So many must work" }));
  if (row.leaves) made.append(button("form", { className: "tag", textContent: row.leaves, title: "It does not stop the equipment by itself: see Output when down" }));
  if (row.needs) made.append(button("needs", { className: "tag", textContent: `needs ${row.needs}`, title: `Cannot run without ${row.needs}` }));
  made.append(button("form", { className: "pencil", textContent: "Edit", title: "Edit this row in a form" }));
  return made;
}
