// The glyph keyboard: a side panel with every instruction of the current notebook's language.

import { languageOf } from "./languages.js";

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

export default async (shared) => {
  const { INotebookTracker } = await shared("@jupyterlab/notebook");
  const { ToolbarButton, keyboardIcon } = await shared("@jupyterlab/ui-components");
  const { Widget } = await shared("@lumino/widgets");

  function activate(app, tracker) {
    const search = element("input", { type: "search", placeholder: "Search by name" });
    search.setAttribute("aria-label", "Search the instructions by name");
    const keys = element("div");
    const keyboard = new Widget({ node: element("div", { className: "eso-keyboard" }, search, keys) });
    keyboard.id = "esokernel-keyboard";
    Object.assign(keyboard.title, { icon: keyboardIcon, caption: "Glyph keyboard" });

    function refresh() {
      const panel = tracker.currentWidget;
      const onPress = (instruction) => insert(panel.content, instruction);
      keys.replaceChildren(...keysFor(languageOf(app, panel), search.value, onPress));
    }

    function toggle() {
      if (keyboard.isVisible) {
        app.shell.collapseRight();
        return;
      }
      // Added on first use, so that people who only write Python never see it.
      if (!keyboard.parent) app.shell.add(keyboard, "right", { rank: 900 });
      refresh();
      app.shell.activateById(keyboard.id);
    }

    search.oninput = refresh;
    tracker.currentChanged.connect(refresh);
    tracker.widgetAdded.connect(async (_, panel) => {
      await Promise.all([panel.context.ready, app.serviceManager.kernelspecs.ready]);
      const button = new ToolbarButton({
        icon: keyboardIcon,
        label: "Glyphs",
        tooltip: "Show or hide the glyph keyboard",
        onClick: toggle,
      });
      const update = () => {
        const language = languageOf(app, panel);
        if (language && !button.parent) panel.toolbar.insertAfter("cellType", "glyphs", button);
        button.setHidden(!language);
        refresh();
      };
      panel.model?.metadataChanged.connect((_, { key }) => key === "kernelspec" && update());
      update();
    });
  }

  return { id: "esokernel:keyboard", autoStart: true, requires: [INotebookTracker], activate };
};
