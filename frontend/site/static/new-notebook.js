// Opens the notebook that the front page has asked for: a blank one, or a link's program.

const KEY = "esokernel:new-notebook";
const LONGEST_NOTICE = 20_000;

const codeCell = (source) => ({ cell_type: "code", metadata: {}, source, outputs: [], execution_count: null });

// Below the visitor's cells, it would else start from their stack.
const afresh = (source) => `%reset\n${source}`;

function notebookFor({ name, display_name, language }, { source, introduction }) {
  const above = introduction ? [{ cell_type: "markdown", id: "about", metadata: {}, source: introduction }] : [];
  const metadata = { kernelspec: { name, display_name, language } };
  return { nbformat: 4, nbformat_minor: 5, metadata, cells: [...above, { ...codeCell(source), id: "first" }] };
}

// A link always gives the same name. A blank notebook gets one by chance, since two tabs could both
// find the same number free.
function nameFor({ language, source }) {
  const prime = 2_821_109_907_437; // the last below 36 ** 8
  const hash = new TextEncoder().encode(source).reduce((sum, byte) => (sum * 2_741 + byte) % prime, 1);
  return `${language}-${(source ? hash : Math.floor(Math.random() * prime)).toString(36).padStart(8, "0")}.ipynb`;
}

export default async (shared, { kernelSpecs }) => {
  const { Notification, showErrorMessage } = await shared("@jupyterlab/apputils");
  const { IDocumentManager } = await shared("@jupyterlab/docmanager");
  const { NotebookActions } = await shared("@jupyterlab/notebook");

  function offerOriginal({ model, content }, source) {
    function add() {
      model.sharedModel.addCell(codeCell(afresh(source)));
      content.activeCellIndex = content.widgets.length - 1;
    }
    Notification.info("You have opened this link before. This is your copy, with your changes.", {
      autoClose: LONGEST_NOTICE,
      actions: [{ label: "Add the link's own cell", callback: add }],
    });
  }

  async function open(app, documents, wish) {
    const { contents } = app.serviceManager;
    const path = nameFor(wish);
    // By the listing, since a file that merely failed to open must not be written over.
    const { content: files } = await contents.get("", { content: true });
    if (!files.some(({ name }) => name === path)) {
      const content = notebookFor(kernelSpecs.find(({ name }) => name === wish.language), wish);
      await contents.save(path, { type: "notebook", format: "json", content });
    }
    history.replaceState(null, "", `?path=${encodeURIComponent(path)}`);
    await app.started;
    const panel = documents.openOrReveal(path, "Notebook", undefined, { ref: "_noref" });
    await Promise.all([panel.context.ready, panel.sessionContext.ready]);
    // What the visitor wrote does not run unasked, since it may save a file or take long.
    const cells = panel.model.sharedModel.cells.filter(({ cell_type }) => cell_type === "code");
    const sources = cells.map((cell) => cell.getSource()).filter(Boolean);
    if (!wish.source) panel.content.mode = "edit";
    else if (sources.length === 1 && sources[0] === wish.source) {
      await NotebookActions.runAll(panel.content, panel.sessionContext).catch(() => {}); // the cell shows its error
    } else if (!sources.includes(wish.source) && !sources.includes(afresh(wish.source))) {
      offerOriginal(panel, wish.source);
    }
  }

  return {
    id: "esokernel:new-notebook",
    autoStart: true,
    requires: [IDocumentManager],
    activate(app, documents) {
      const wish = JSON.parse(sessionStorage.getItem(KEY));
      sessionStorage.removeItem(KEY);
      if (wish) open(app, documents, wish).catch((error) => showErrorMessage("The notebook cannot be opened", error));
    },
  };
};
