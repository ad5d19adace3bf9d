// Numbered commands, sent again with each later one until the server says that they are done.
class Outbox {
  constructor() {
    this.name = Math.random().toString(36).slice(2);
    this.count = 0;
    this.pending = [];
    this.waiting = [];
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

  post(command) {
    this.pending.push({ ...command, number: ++this.count, view: this.data.view, layout: this.data.layout });
    this.send("outbox", { grid: this.name, commands: [...this.pending] });
  }

  inTurn(action) {
    if (this.isBehind) this.waiting.push(action);
    else action();
  }

  receive(data, send) {
    Object.assign(this, { data, send });
    const done = data.done[this.name] ?? 0;
    this.pending = this.pending.filter((command) => command.view === data.view && command.number > done);
  }

  resume() {
    while (this.waiting.length && !this.isUnsettled) this.waiting.shift()();
  }

  // A click elsewhere could leave the page, or start a download, before an edit has arrived.
  holdBack(event, host) {
    const control = event.target.closest?.("a, button, [role=tab]");
    if (this.isEmpty || !control || !event.isTrusted || event.composedPath().includes(host)) return;
    event.preventDefault();
    event.stopPropagation();
    const deadline = performance.now() + 5000;
    const resume = () => {
      const idle = this.isEmpty && document.querySelector("[data-test-script-state=notRunning]");
      if (idle || performance.now() > deadline) control.click();
      else setTimeout(resume, 50);
    };
    resume();
  }
}
