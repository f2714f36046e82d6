// Opens the notebook that the front page has asked for: a blank one, or a link's program.

const KEY = "esokernel:new-notebook";

function notebookFor({ name, display_name, language }, source) {
  const cell = { cell_type: "code", id: "first", metadata: {}, source, outputs: [], execution_count: null };
  const metadata = { kernelspec: { name, display_name, language } };
  return { nbformat: 4, nbformat_minor: 5, metadata, cells: [cell] };
}

export default async (shared, { kernelSpecs }) => {
  const { IDocumentManager } = await shared("@jupyterlab/docmanager");
  const { NotebookActions } = await shared("@jupyterlab/notebook");

  async function open(app, documents, { language, source }) {
    const spec = kernelSpecs.find(({ name }) => name === language);
    // A name by chance, since two tabs could both find the same number free.
    const path = `${language}-${Math.random().toString(36).slice(2, 9)}.ipynb`;
    const content = notebookFor(spec, source);
    await app.serviceManager.contents.save(path, { type: "notebook", format: "json", content });
    history.replaceState(null, "", `?path=${encodeURIComponent(path)}`);
    await app.started;
    const panel = documents.openOrReveal(path, "Notebook", undefined, { ref: "_noref" });
    await panel.sessionContext.ready;
    if (source) await NotebookActions.runAll(panel.content, panel.sessionContext);
    else panel.content.mode = "edit";
  }

  return {
    id: "esokernel:new-notebook",
    autoStart: true,
    requires: [IDocumentManager],
    activate(app, documents) {
      const wish = JSON.parse(sessionStorage.getItem(KEY));
      sessionStorage.removeItem(KEY);
      if (wish) open(app, documents, wish);
    },
  };
};
