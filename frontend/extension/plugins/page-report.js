// What a notebook's page holds, and which part of that its kernel has yet to be told.

const joined = (text) => [text ?? ""].flat().join("");

// What an output says, for the kernel to compare with its own result.
function factsOf({ outputs }) {
  const all = outputs.toJSON();
  const table = all.findLast((output) => output.data)?.data["text/plain"];
  const error = all.find((output) => output.ename);
  return {
    table: joined(table),
    error: error ? `${error.ename}: ${error.evalue}` : "",
    printed: all.map((output) => (output.name === "stdout" ? joined(output.text) : "")).join(""),
  };
}

const NO_OUTPUT = JSON.stringify({ table: "", error: "", printed: "" });

export class PageReport {
  #watched = new WeakSet();
  #edited = new Set(); // ids
  #redrawn = new Set();
  #told;
  #toldOrder;
  #text = null;
  cells = new Map(); // the code cells' models, in order, by id
  id;

  constructor(notebook, onChange) {
    const list = () => {
      this.cells = new Map([...notebook.cells].filter(({ type }) => type === "code").map((cell) => [cell.id, cell]));
      for (const cell of this.cells.values()) this.#watch(cell, onChange);
      this.#text = null;
    };
    notebook.cells.changed.connect(() => {
      list();
      onChange();
    });
    list();
    this.startAfresh();
  }

  #watch(cell, onChange) {
    if (this.#watched.has(cell)) return;
    this.#watched.add(cell);
    const { id } = cell;
    this.#edited.add(id);
    this.#redrawn.add(id);
    cell.sharedModel.changed.connect((_, { sourceChange }) => {
      if (!sourceChange) return;
      this.#edited.add(id);
      this.#text = null;
      onChange();
    });
    cell.outputs.changed.connect(() => {
      this.#redrawn.add(id);
      onChange(id);
    });
  }

  // For a kernel that knows nothing of this page.
  startAfresh() {
    this.id = `${Date.now()}-${Math.random()}`;
    [this.#told, this.#toldOrder] = [new Map(), null];
    [this.#edited, this.#redrawn] = [new Set(this.cells.keys()), new Set(this.cells.keys())];
  }

  // Each code cell's id and source. It is the same array until one of them changes.
  get text() {
    return (this.#text ??= [...this.cells].map(([id, cell]) => [id, cell.sharedModel.getSource()]));
  }

  // The kernel made this output, so it need not hear of it.
  settle(id) {
    const [cell, told] = [this.cells.get(id), this.#told.get(id)];
    if (cell && told) told.facts = JSON.stringify(factsOf(cell));
  }

  // What has changed since the last call, or null. A running cell's output is not yet whole.
  changes(isRunning, isMarked) {
    const changes = this.#toldOrder ? {} : { isWhole: true };
    if (this.#toldOrder !== this.cells) {
      changes.order = [...this.cells.keys()];
      this.#toldOrder = this.cells;
    }
    for (const [id, cell, told] of this.#take(this.#edited)) {
      const source = cell.sharedModel.getSource();
      if (source !== told.source) (changes.sources ??= {})[id] = told.source = source;
    }
    for (const [id, cell, told] of this.#take(this.#redrawn)) {
      if (isRunning(id)) this.#redrawn.add(id);
      if (isRunning(id) || !cell.outputs.length) continue;
      const facts = factsOf(cell);
      if (JSON.stringify(facts) !== told.facts) (changes.outputs ??= {})[id] = { ...facts, isDoubted: isMarked(id) };
      told.facts = JSON.stringify(facts);
    }
    return Object.keys(changes).length ? changes : null;
  }

  #take(ids) {
    const present = [...ids].filter((id) => this.cells.has(id));
    ids.clear();
    return present.map((id) => {
      if (!this.#told.has(id)) this.#told.set(id, { source: "", facts: NO_OUTPUT });
      return [id, this.cells.get(id), this.#told.get(id)];
    });
  }
}
