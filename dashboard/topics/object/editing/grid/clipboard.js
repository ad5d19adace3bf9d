// Copying and pasting.
class GridClipboard {
  constructor(grid) {
    this.grid = grid;
  }

  copy(event) {
    const { grid } = this;
    event.preventDefault();
    if (event.type === "copy" && (grid.wholeSelected || grid.outbox.isBehind)) return this.copyWhenReady(event);
    this.write(event, this.selection());
    if (event.type === "cut") grid.outbox.inTurn(() => grid.clear());
  }

  selection() {
    const { grid } = this;
    return grid.selectedRows().map((row) => grid.span(1).map((column) => row.cells[column]));
  }

  // The grid has one page and some columns; the whole table comes from the server. A browser lets
  // a page copy for some seconds after a key was pressed.
  copyWhenReady(event) {
    const { grid } = this;
    if (!grid.outbox.isUnsettled) {
      const rows = grid.wholeSelected ? grid.data.whole : null;
      if (rows) grid.toolbar.say("Copied the whole table, with its headers and each row's parent.");
      return this.write(event, rows ?? this.selection());
    }
    grid.outbox.inTurn(() => document.execCommand("copy") || grid.toolbar.say("Nothing was copied. Press Ctrl+C again.", "notice"));
  }

  // As a spreadsheet writes its clipboard.
  write(event, rows) {
    const quoted = (text) => (/[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
    event.clipboardData.setData("text/plain", rows.map((cells) => cells.map(quoted).join("\t")).join("\n"));
  }

  paste(event) {
    const { grid } = this;
    const text = event.clipboardData.getData("text/plain");
    if (!text || (grid.mode && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    grid.close();
    const most = grid.data.longestPaste;
    if (text.trimEnd().length > most) {
      const refusal = `Nothing was pasted: it has more than ${most.toLocaleString("en")} characters. Save the sheet and upload it.`;
      return grid.toolbar.say(refusal, "error");
    }
    grid.post(() => {
      const over = grid.selectedCells().map(([place, name]) => [place, name]);
      const [place, column] = over[0] ?? [NO_ROW, "name"];
      return { do: "paste", place, column, text: text.slice(0, most), over };
    }, text.slice(0, 100));
  }
}
