// A saved widget view outlives its kernel: Jupyter would show "model not found", and Quarto nothing.
// One in a pasted cell would follow the live table. Each of ours has a static form beside it, so
// the view is dropped.

const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

// Gives the output itself if it has no widget of ours.
function staticForm(output) {
  const { [WIDGET_VIEW]: view, ...data } = output.data ?? {};
  const isOurs = view && [data["text/html"]].flat().join("").startsWith('<div class="eso ');
  return isOurs ? { ...output, data } : output;
}

function showStaticForms(notebook, cells = notebook?.cells) {
  if (!notebook || notebook.isDisposed) return;
  const wasDirty = notebook.dirty;
  for (const { outputs } of cells) {
    for (let index = 0; index < (outputs?.length ?? 0); index++) {
      const output = outputs.get(index).toJSON();
      const shown = staticForm(output);
      if (shown !== output) outputs.set(index, shown);
    }
  }
  notebook.dirty = wasDirty;
}

// Every kind of saving takes its content from toJSON. The page's own outputs stay live.
function saveStaticForms(notebook) {
  const toJSON = notebook.toJSON.bind(notebook);
  notebook.toJSON = () => {
    const content = toJSON();
    const cells = content.cells.map((cell) => (cell.outputs ? { ...cell, outputs: cell.outputs.map(staticForm) } : cell));
    return { ...content, cells };
  };
}

export default async (shared) => {
  const { INotebookTracker } = await shared("@jupyterlab/notebook");
  const seen = new WeakSet(); // a second view of an open notebook shares its context
  return {
    id: "esokernel:stale-views",
    autoStart: true,
    requires: [INotebookTracker],
    activate(app, tracker) {
      tracker.widgetAdded.connect(async (_, { context }) => {
        if (seen.has(context)) return;
        seen.add(context);
        saveStaticForms(context.model);
        await context.ready;
        showStaticForms(context.model);
        context.model.cells.changed.connect((_, { type, newValues }) => {
          // Not at once: undoing a deletion puts the outputs back after the cell.
          if (type === "add") queueMicrotask(() => showStaticForms(context.model, newValues));
        });
        context.sessionContext.statusChanged.connect((_, status) => {
          if (/restarting|dead/.test(status)) showStaticForms(context.model);
        });
      });
    },
  };
};
