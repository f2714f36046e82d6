// Saves a document soon after each change, shows it in other tabs, and asks the browser to keep it.

const LEAST_WAIT = 1000;
const NOTICE = "Your work is saved in this browser only, which may clear it. To keep a copy, choose File, then Download.";

// A document, less what Jupyter writes into a notebook by itself as it opens.
function workIn(model) {
  if (!model.cells) return model.toString();
  const { cells, metadata } = model.toJSON();
  return {
    cells: cells.map((cell) => ({ ...cell, metadata: { ...cell.metadata, trusted: null } })),
    metadata: { ...metadata, language_info: null, kernelspec: metadata.kernelspec?.name },
  };
}

// Jupyter lets saves and renames overlap. A save then takes the one before it for another tab's change,
// or writes to the old name.
function newQueue() {
  let last = Promise.resolve();
  return (action) => {
    const result = last.then(action);
    last = result.catch(() => {});
    return result;
  };
}

// Jupyter's own timer would ask again every few seconds after a refusal, and takes what is typed
// during a save for saved.
function saveSoonAfterChanges(context, documents, otherTabs, enqueue, { deepEqual }) {
  let asOpened = workIn(context.model); // until the file itself changes
  let timer = null;
  let wait = LEAST_WAIT;
  let pendingSaves = 0; // the visitor's own too
  let hasChanged = false; // since the last save began

  const saveAtOnce = context.save.bind(context);
  context.save = async () => {
    pendingSaves++;
    try {
      await enqueue(() => context.isDisposed || saveAtOnce());
    } finally {
      pendingSaves--;
    }
    if (context.model.dirty) saveSoon();
  };

  async function save() {
    clearTimeout(timer);
    timer = null;
    if (pendingSaves || context.isDisposed) return;
    // Only reading a published notebook must not make a copy, which would hide its corrections.
    if (asOpened !== null && deepEqual(workIn(context.model), asOpened)) context.model.dirty = false;
    if (!context.model.dirty || !context.canSave || !documents.autosave) return;
    const start = performance.now();
    try {
      await context.save();
      wait = Math.min(Math.max(LEAST_WAIT, 10 * (performance.now() - start)), 5 * LEAST_WAIT);
    } catch {
      // Jupyter has said why, and the next change tries again.
    }
  }
  const saveSoon = () => (timer ??= setTimeout(save, wait));

  // A tab that was left behind would offer its old text to overwrite the newer work.
  async function catchUp() {
    if (document.hidden) return;
    const file = await documents.services.contents.get(context.path, { content: false }).catch(() => null);
    if (!file || context.isDisposed || context.model.dirty || pendingSaves) return;
    if (file.hash === context.contentsModel.hash) return;
    await context.revert();
    asOpened = workIn(context.model);
    context.model.dirty = false;
  }

  context.model.contentChanged.connect(() => {
    hasChanged = true;
    saveSoon();
  });
  context.fileChanged.connect(() => (asOpened = null));
  context.saveState.connect((_, state) => {
    if (state === "started") queueMicrotask(() => (hasChanged = false));
    if (state === "completed" && hasChanged) context.model.dirty = true;
  });
  saveSoon();
  const whileOpen = new AbortController();
  context.disposed.connect(() => whileOpen.abort());
  const { signal } = whileOpen;
  document.addEventListener("visibilitychange", () => save().then(catchUp), { signal });
  otherTabs.addEventListener("message", ({ data: path }) => path === context.path && catchUp(), { signal });
}

function isFirstTime(key) {
  try {
    if (localStorage.getItem(key)) return false;
    localStorage.setItem(key, "yes");
  } catch {
    // Where nothing can be remembered, the notice matters most.
  }
  return true;
}

export default async (shared) => {
  const { Notification } = await shared("@jupyterlab/apputils");
  const { PageConfig } = await shared("@jupyterlab/coreutils");
  const { IDocumentManager, IDocumentWidgetOpener } = await shared("@jupyterlab/docmanager");
  const { JSONExt } = await shared("@lumino/coreutils");
  const seen = new WeakSet(); // a second view of a document shares its context
  return {
    id: "esokernel:saving",
    autoStart: true,
    requires: [IDocumentManager, IDocumentWidgetOpener],
    activate(app, documents, opener) {
      const otherTabs = new BroadcastChannel(`esokernel:saved:${PageConfig.getBaseUrl()}`);
      const { contents } = app.serviceManager;
      const enqueue = newQueue();
      const renameAtOnce = contents.rename.bind(contents);
      contents.rename = (...paths) => enqueue(() => renameAtOnce(...paths));
      opener.opened.connect(async (_, { context }) => {
        if (seen.has(context)) return;
        seen.add(context);
        await context.ready;
        saveSoonAfterChanges(context, documents, otherTabs, enqueue, JSONExt);
      });
      const { fileChanged } = contents;
      fileChanged.connect((_, { type, newValue }) => type === "save" && otherTabs.postMessage(newValue.path));
      fileChanged.connect(async function onFirstSave() {
        fileChanged.disconnect(onFirstSave);
        navigator.storage?.persist?.().catch(() => {});
        await app.restored;
        if (isFirstTime(`esokernel:told-of-storage:${PageConfig.getBaseUrl()}`)) {
          Notification.info(NOTICE, { autoClose: 20_000 });
        }
      });
    },
  };
};
