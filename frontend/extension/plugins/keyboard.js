// The glyph keyboard: every instruction of the current notebook's language. It is a side panel,
// or on a phone a panel below the notebook.

import { languageOf } from "./languages.js";
import { toggleClass } from "./toggle.js";

const phone = matchMedia("(max-width: 600px)"); // as in notebook.css

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function insert(notebook, { snippet, caret }) {
  const editor = notebook.activeCell?.editor;
  if (!editor) return;
  const { start, end } = editor.getSelection();
  const offset = Math.min(editor.getOffsetAt(start), editor.getOffsetAt(end));
  editor.replaceSelection(snippet);
  editor.setCursorPosition(editor.getPositionAt(offset + caret));
  notebook.mode = "edit";
  editor.focus();
}

function keyFor(instruction, onPress) {
  const key = element(
    "button",
    { className: "eso-key", title: instruction.help, onclick: () => onPress(instruction) },
    element("code", {}, instruction.glyph),
    element("span", {}, instruction.name),
  );
  key.classList.toggle("eso-wide", instruction.glyph.length > 7);
  key.onmousedown = (event) => event.preventDefault(); // the cell keeps its cursor
  return key;
}

function keysFor(language, query, onPress) {
  if (!language) return [element("p", {}, "Open a notebook in a stack language to see its glyphs.")];
  const groups = new Map();
  for (const instruction of language.instructions) {
    const { glyph, name, group } = instruction;
    if (`${glyph} ${name} ${group}`.toLowerCase().includes(query.trim().toLowerCase())) {
      groups.set(group, [...(groups.get(group) ?? []), keyFor(instruction, onPress)]);
    }
  }
  if (!groups.size) return [element("p", {}, "No instruction has that name.")];
  return [...groups].flatMap(([group, keys]) => [
    element("h3", {}, group),
    element("div", { className: "eso-keys" }, ...keys),
  ]);
}

// Asks for the page to be made shorter, and not covered, when the phone's own keyboard comes up.
function stayAboveSystemKeyboard() {
  const viewport = document.querySelector("meta[name=viewport]");
  if (viewport && !viewport.content.includes("interactive-widget")) {
    viewport.content += ", interactive-widget=resizes-content";
  }
}

export default async (shared) => {
  const { INotebookTracker } = await shared("@jupyterlab/notebook");
  const { keyboardIcon } = await shared("@jupyterlab/ui-components");
  const { Widget } = await shared("@lumino/widgets");
  const Toggle = await toggleClass(shared);

  class Keyboard extends Widget {
    #search = element("input", { type: "search", placeholder: "Search by name", oninput: () => this.update() });
    #keys = element("div");

    constructor(app, tracker) {
      super();
      Object.assign(this, { app, tracker });
      this.#search.setAttribute("aria-label", "Search the instructions by name");
      this.addClass("eso-keyboard");
      this.node.append(this.#search, this.#keys);
    }

    onUpdateRequest() {
      const panel = this.tracker.currentWidget;
      const onPress = (instruction) => insert(panel.content, instruction);
      this.#keys.replaceChildren(...keysFor(languageOf(this.app, panel), this.#search.value, onPress));
    }
  }

  function activate(app, tracker) {
    const updates = new WeakMap();
    const updateAll = () => tracker.forEach((panel) => updates.get(panel)?.());
    const side = new Keyboard(app, tracker);
    // It can also be opened and closed from Jupyter's side bar.
    new IntersectionObserver(updateAll).observe(side.node);
    side.id = "esokernel-keyboard";
    Object.assign(side.title, { icon: keyboardIcon, caption: "Glyph keyboard" });

    function openSide() {
      // Added on first use, so that people who only write Python never see it.
      if (!side.parent) app.shell.add(side, "right", { rank: 900 });
      app.shell.activateById(side.id);
    }

    tracker.currentChanged.connect(updateAll);
    phone.addEventListener("change", updateAll);
    tracker.widgetAdded.connect(async (_, panel) => {
      await Promise.all([panel.context.ready, app.serviceManager.kernelspecs.ready]);
      let below = null;

      function toggle() {
        if (below) {
          below.dispose();
          below = null;
        } else if (side.isVisible) app.shell.collapseRight();
        else if (phone.matches) {
          below = new Keyboard(app, tracker);
          below.addClass("eso-keys-below");
          panel.layout.addWidget(below);
          stayAboveSystemKeyboard();
        } else openSide();
        update();
      }

      function update() {
        const language = languageOf(app, panel);
        if (below && !language) return toggle();
        if (language && !button.parent) panel.toolbar.insertBefore("cellType", "glyphs", button);
        panel.toggleClass("eso-notebook", Boolean(language));
        panel.fit();
        button.setHidden(!language);
        button.pressed = Boolean(below) || side.isVisible;
        (below ?? side).update();
      }

      const tooltip = "Show or hide the glyph keyboard";
      const button = new Toggle({ icon: keyboardIcon, label: "Glyphs", tooltip, onClick: toggle });
      updates.set(panel, update);
      panel.model?.metadataChanged.connect((_, { key }) => key === "kernelspec" && update());
      update();
    });
  }

  return { id: "esokernel:keyboard", autoStart: true, requires: [INotebookTracker], activate };
};
