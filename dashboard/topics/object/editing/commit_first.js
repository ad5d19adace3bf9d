// A click that closes an open cell reaches the server before the cell's text does. A page switch
// would then empty the grid, and a download would miss the edit. So that click waits its turn.
if (!window.commitsCellFirst) {
  window.commitsCellFirst = true;
  let closesCell = false;
  window.addEventListener("pointerdown", (event) => {
    const cell = document.querySelector(".gdg-clip-region");
    closesCell = cell !== null && !event.target.closest("#portal");
  }, true);
  window.addEventListener("click", (event) => {
    const control = event.target.closest("a, button, [role=tab]");
    const held = closesCell && control;
    closesCell = false;
    if (!held) return;
    event.preventDefault();
    event.stopPropagation();
    const deadline = performance.now() + 5000;
    const resume = () => {
      const idle = document.querySelector("[data-test-script-state=notRunning]");
      if (idle || performance.now() > deadline) control.click();
      else setTimeout(resume, 50);
    };
    setTimeout(resume, 300);
  }, true);
}
