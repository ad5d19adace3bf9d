// Numbered commands, sent again with each later one until the server says that they are done.
const LATE_MS = 2500;
const LONGEST_HOLD_MS = 10000;

class Outbox {
  constructor(onLate) {
    this.name = Math.random().toString(36).slice(2);
    this.count = 0;
    this.pending = [];
    this.waiting = [];
    this.onLate = onLate;
  }

  // After anything but typing, a row's place is unknown until the server has answered.
  get isUnsettled() {
    return this.pending.some((command) => command.do !== "enter");
  }

  get isBehind() {
    return this.isUnsettled || this.waiting.length > 0;
  }

  get isEmpty() {
    return !this.pending.length && !this.waiting.length;
  }

  post(...commands) {
    const { view, layout } = this.data;
    this.pending.push(...commands.map((command) => ({ ...command, number: ++this.count, view, layout })));
    this.send("outbox", { grid: this.name, commands: [...this.pending] });
    this.watch();
  }

  watch() {
    if (this.pending.length) this.timer ??= setTimeout(() => this.onLate(true), LATE_MS);
  }

  // `typed` is quoted if the turn never comes.
  inTurn(action, typed = "") {
    if (this.isBehind) this.waiting.push({ action, typed });
    else action();
  }

  // `shown` is what the grid has on screen.
  receive(data, send, shown) {
    const [before, count] = [this.data, this.pending.length];
    Object.assign(this, { data, send });
    if (before && before.view !== data.view) return this.rejoin(shown, data);
    const answered = this.pending.filter((command) => command.number <= (data.done[this.name] ?? 0));
    this.pending = this.pending.slice(answered.length);
    if (this.pending.length === count) return;
    this.timer = clearTimeout(this.timer);
    this.onLate(false);
    this.watch();
    // The last thing sent goes along with every later click on the page.
    if (!this.pending.length && answered.some((command) => command.text?.length > 1e4)) this.post();
  }

  // Another object has been opened; or the server has forgotten this tab, and has gone back to its draft.
  rejoin(shown, data) {
    const forgotten = shown.visit !== data.visit;
    const intact = forgotten && shown.digest === data.digest;
    const commands = this.pending.filter((command) => command.do !== "rejoin");
    const kept = commands.filter((command) => intact || (forgotten && command.do === "enter"));
    const dropped = [
      ...this.pending.flatMap((command) => command.dropped ?? []),
      ...commands.filter((command) => !kept.includes(command)).flatMap(typedIn),
      ...(intact ? [] : this.waiting.splice(0).map(({ typed }) => typed)),
    ].filter(Boolean);
    this.pending = [];
    if (forgotten || dropped.length) {
      const rejoin = { do: "rejoin", look: forgotten ? shown.look : null, intact, dropped };
      this.post(rejoin, ...kept.map((command) => ({ ...command, unsure: !intact })));
    } else {
      this.timer = clearTimeout(this.timer);
      this.onLate(false);
    }
  }

  resume() {
    while (this.waiting.length && !this.isUnsettled) this.waiting.shift().action();
  }

  // A click elsewhere could leave the page, or start a download, before an edit has arrived.
  // If the edit does not arrive, the click lapses, and the grid says that it is waiting.
  holdBack(event, host) {
    const control = event.target.closest?.("a, button, [role=tab]");
    if (this.isEmpty || !control || !event.isTrusted) return;
    if (event.composedPath().includes(host) || control.closest("[role=dialog]")) return;
    event.preventDefault();
    event.stopPropagation();
    const deadline = performance.now() + LONGEST_HOLD_MS;
    const resume = () => {
      if (this.isEmpty) control.click();
      else if (performance.now() < deadline) this.held = setTimeout(resume, 50);
    };
    clearTimeout(this.held);
    resume();
  }
}

function typedIn(command) {
  return command.cells?.map(([, , text]) => text) ?? [command.text?.slice(0, 100)];
}
