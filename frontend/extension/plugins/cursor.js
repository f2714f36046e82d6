// The stack at the cursor: one line under the cell that is being edited.

import { languageOf } from "./languages.js";
import { isOnlySettling } from "./page.js";
import { toggleClass } from "./toggle.js";

const REMEMBERED_AS = "esokernel:stack-at-cursor";
const PAUSE = 40; // milliseconds without a key, before the kernel is asked
const RETRIES = 4;
const CHANGES_THE_STACK = ["execute_request", "comm_msg"];

// A browser may refuse storage. The switch then lasts as long as the page.
function stored(value) {
  try {
    if (value) localStorage.setItem(REMEMBERED_AS, value);
    return localStorage.getItem(REMEMBERED_AS);
  } catch {
    return null;
  }
}

// The kernel counts characters, and the editor UTF-16 units.
const inCharacters = (text, offset) => [...text.slice(0, offset)].length;
const inUnits = (text, offset) => [...text].slice(0, offset).join("").length;

export default async (shared) => {
  const { INotebookTracker } = await shared("@jupyterlab/notebook");
  const { KernelMessage } = await shared("@jupyterlab/services");
  const { listIcon } = await shared("@jupyterlab/ui-components");
  const Toggle = await toggleClass(shared);
  const { StateEffect, StateField } = await shared("@codemirror/state");
  const { Decoration, EditorView } = await shared("@codemirror/view");

  const underline = StateEffect.define();
  const underlines = StateField.define({
    create: () => Decoration.none,
    update: (marks, change) =>
      change.effects.find((effect) => effect.is(underline))?.value ?? marks.map(change.changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  let isOn = stored() !== "off";

  class CursorLine {
    #line = Object.assign(document.createElement("div"), { className: "eso-cursor" });
    #shownIn = null;
    #timer;
    #isAsking = false;
    #isStale = false;
    #retries = 0;

    constructor(app, panel) {
      Object.assign(this, { app, panel });
      const { content, sessionContext } = panel;
      for (const event of ["focusin", "focusout"]) {
        content.node.addEventListener(event, () => this.refresh());
      }
      panel.node.addEventListener("eso-settled", () => this.refresh()); // more is known of the cells above
      sessionContext.statusChanged.connect((_, status) => {
        if (status !== "busy" && (this.#isStale || status !== "idle")) this.refresh();
      });
      sessionContext.iopubMessage.connect((_, { content, parent_header: request }) => {
        if (content.execution_state && CHANGES_THE_STACK.includes(request.msg_type)) this.refresh();
      });
    }

    get #isWanted() {
      return isOn && !this.panel.isDisposed && Boolean(languageOf(this.app, this.panel));
    }

    get #editedCell() {
      const cell = this.#isWanted && this.panel.content.activeCell;
      return cell?.model?.type === "code" && cell.editor?.hasFocus() ? cell : null;
    }

    refresh() {
      // Every code cell keeps room for the line, so that nothing moves when it comes.
      this.panel.toggleClass("eso-with-cursor", this.#isWanted);
      this.#isStale = true;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#ask(), PAUSE);
    }

    async #ask() {
      const cell = this.#editedCell;
      const kernel = this.panel.sessionContext.session?.kernel;
      if (cell !== this.#shownIn) this.#hide();
      if (!cell || this.#isAsking) return;
      const view = cell.editor.editor;
      if (!view.state.field(underlines, false)) this.#follow(view);
      if (kernel?.status !== "idle" && !(kernel?.status === "busy" && isOnlySettling(this.panel))) {
        this.#hide(); // and ask once the kernel is free, so that no request waits behind a cell
        return;
      }
      const code = view.state.doc.toString();
      const request = KernelMessage.createMessage({
        msgType: "inspect_request",
        channel: "shell",
        session: kernel.clientId,
        username: kernel.username,
        metadata: { cellId: cell.model.id },
        content: { code, cursor_pos: inCharacters(code, view.state.selection.main.head), detail_level: 0 },
      });
      [this.#isAsking, this.#isStale] = [true, false];
      try {
        const answer = (await kernel.sendShellMessage(request, true).done).content.metadata?.esokernel;
        const isCurrent = cell === this.#editedCell && code === view.state.doc.toString();
        // The time may have run out only because the machine was busy, or the code still cold.
        this.#retries = answer?.kind === "gave up" ? (this.#retries + 1) % (RETRIES + 1) : 0;
        if (this.#retries) this.#isStale = true;
        if (this.#retries !== 1 && answer && isCurrent) this.#show(cell, code, answer);
      } catch {
        this.#hide(); // the kernel was restarted or shut down
      }
      this.#isAsking = false;
      if (this.#isStale) this.refresh();
    }

    #follow(view) {
      const listener = EditorView.updateListener.of((update) => {
        if (update.docChanged || update.selectionSet) this.refresh();
      });
      view.dispatch({ effects: StateEffect.appendConfig.of([underlines, listener]) });
    }

    #show(cell, code, { line, kind, span }) {
      this.#shownIn = cell;
      Object.assign(this.#line, { textContent: line, title: `Stack at the cursor: ${line}` });
      this.#line.dataset.kind = kind;
      const wrapper = cell.node.querySelector(".jp-Cell-inputWrapper");
      const indent = cell.editor.host.getBoundingClientRect().left - wrapper.getBoundingClientRect().left;
      this.#line.style.left = `${indent}px`;
      wrapper.append(this.#line);
      const [from, to] = (span ?? [0, 0]).map((offset) => inUnits(code, offset));
      const mark = Decoration.mark({ class: "eso-underline", attributes: { "data-kind": kind } });
      this.#mark(from < to ? Decoration.set(mark.range(from, to)) : Decoration.none);
    }

    #hide() {
      this.#line.remove();
      this.#mark(Decoration.none);
      this.#shownIn = null;
    }

    #mark(marks) {
      if (this.#shownIn?.isDisposed === false) {
        this.#shownIn.editor.editor.dispatch({ effects: underline.of(marks) });
      }
    }
  }

  function activate(app, tracker) {
    const updates = new WeakMap();
    function toggle() {
      isOn = !isOn;
      stored(isOn ? "on" : "off");
      tracker.forEach((panel) => updates.get(panel)?.());
    }

    tracker.widgetAdded.connect(async (_, panel) => {
      await Promise.all([panel.context.ready, app.serviceManager.kernelspecs.ready]);
      const line = new CursorLine(app, panel);
      const button = new Toggle({
        icon: listIcon,
        label: "Stack at cursor",
        tooltip: "Show or hide the stack at the cursor",
        className: "eso-cursor-switch",
        onClick: toggle,
      });
      const update = () => {
        if (languageOf(app, panel) && !button.parent) panel.toolbar.insertAfter("cellType", "cursor", button);
        button.setHidden(!languageOf(app, panel));
        button.pressed = isOn;
        line.refresh();
      };
      updates.set(panel, update);
      panel.model?.metadataChanged.connect((_, { key }) => key === "kernelspec" && update());
      update();
    });
  }

  return { id: "esokernel:cursor", autoStart: true, requires: [INotebookTracker], activate };
};
