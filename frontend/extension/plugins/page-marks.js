// The "out of date" marks. The kernel decides them. While its answer is overdue, as behind a long
// cell, all that stands below a change is marked too.

const OVERDUE = 200; // milliseconds

// The ids from the first place where two texts of a page differ.
function idsFromFirstChange(before, now) {
  const first = before === now ? -1 : now.findIndex(([id, source], at) => before[at]?.[0] !== id || before[at][1] !== source);
  return first < 0 ? [] : now.slice(first).map(([id]) => id);
}

export class Marks {
  #report;
  #isRunning;
  #onClick;
  #judgedText;
  #marked = new Set(); // or null, under %replay off
  #doubted = new Set();
  #isOverdue = false;
  #timer = null;
  #frame = null;
  #shown = new Set();
  #buttons = new WeakMap();
  panels = new Set();

  constructor(report, isRunning, onClick) {
    [this.#report, this.#isRunning, this.#onClick] = [report, isRunning, onClick];
    this.#judgedText = report.text;
  }

  has(id) {
    return this.#shown.has(id);
  }

  judge(text, ids) {
    [this.#judgedText, this.#marked] = [text, ids && new Set(ids)];
    this.#doubted.clear();
    clearTimeout(this.#timer);
    this.#timer = null;
    this.#isOverdue &&= text !== this.#report.text;
    if (text !== this.#report.text) this.awaitJudgement();
    this.draw();
  }

  // The cell has a new output, for that text of the page. What it leaves may have changed.
  renew(id, text) {
    const below = text.slice(text.findIndex(([other]) => other === id) + 1).map(([other]) => other);
    for (const other of [...idsFromFirstChange(this.#judgedText, text), ...below]) this.#doubted.add(other);
    this.#judgedText = text;
    this.#doubted.delete(id);
    this.#marked?.delete(id);
    this.awaitJudgement();
  }

  awaitJudgement() {
    this.#timer ??= setTimeout(() => {
      this.#isOverdue = true;
      this.draw();
    }, OVERDUE);
    this.draw();
  }

  draw() {
    if (this.#frame) return;
    this.#frame = setTimeout(() => {
      this.#frame = null;
      const isDoubtful = this.#marked && this.#isOverdue;
      const doubted = isDoubtful ? [...this.#doubted, ...idsFromFirstChange(this.#judgedText, this.#report.text)] : [];
      const hasOutput = (id) => this.#report.cells.get(id)?.outputs.length && !this.#isRunning(id);
      this.#shown = new Set([...(this.#marked ?? []), ...doubted].filter(hasOutput));
      for (const panel of this.panels) {
        for (const cell of panel.content.widgets) this.#drawOn(panel, cell);
      }
    }, 16);
  }

  #drawOn(panel, cell) {
    const isMarked = this.#shown.has(cell.model.id);
    if (isMarked === this.#buttons.has(cell)) return;
    cell.toggleClass("eso-out-of-date", isMarked);
    if (!isMarked) {
      this.#buttons.get(cell).remove();
      this.#buttons.delete(cell);
      return;
    }
    const button = Object.assign(document.createElement("button"), {
      className: "eso-mark",
      textContent: "out of date",
      title: "A run from the top may show something else here. Click to bring it up to date.",
      onclick: () => this.#onClick(panel, cell),
    });
    // Or else the notebook would take Enter for itself.
    button.dataset.lmSuppressShortcuts = "true";
    this.#buttons.set(cell, button);
    cell.ready.then(() => {
      if (this.#buttons.get(cell) === button) cell.node.querySelector(".jp-Cell-outputWrapper")?.append(button);
    });
  }
}
