// The visitor's files, laid over the published ones. It is JupyterLite's drive, with the same
// storage, but it replaces no file unasked, and a path is only ever a path.

import { cellsOf, inFormat, joined, streamsOf } from "./formats.js";
import { addressOf, entryFor, folderOf, listingOf, withContent } from "./published.js";

// Most of JupyterLite's methods take a path for part of a URL, and decode it.
const escaped = (path) => path.replaceAll("%", "%25");
const isNotebook = (path) => /\.ipynb$/i.test(path);
const now = () => new Date().toISOString();
// By a hash, Jupyter sees any change from another tab. By times, only one that is clearly later.
const versioned = (file) => ({ ...file, hash: file.last_modified });
// To overwrite, Jupyter moves a file to the target's name plus a UUID, deletes the target, and renames.
const isOverwriting = (from, to) => from.replace(/\.[0-9a-f-]{36}$/, "") === to;

const driveClass = (BrowserStorageDrive, { ServerConnection }, { PathExt }) => {
  const tidy = (path) => PathExt.join("/", path);
  const refusal = (status, text) => new ServerConnection.ResponseError(new Response(null, { status }), text);

  return class extends BrowserStorageDrive {
    // A folder that is no longer published would take the visitor's files in it out of sight.
    async initStorage() {
      await super.initStorage();
      try {
        const paths = new Set(await this._storage.keys());
        for (const path of paths) {
          const folder = folderOf(path);
          if (!folder || paths.has(folder)) continue;
          paths.add(folder);
          const entry = { name: PathExt.basename(folder), path: folder, type: "directory", writable: true };
          await this._storage.setItem(folder, { ...entry, created: now(), last_modified: now() });
        }
      } catch (error) {
        console.warn(error); // storage is refused or full, which the next use of it will say
      }
    }

    async get(path, { content, format } = {}) {
      const file = versioned(await super.get(escaped(tidy(path)), { content }));
      if (!content || file.type === "directory") return file;
      if (format) return this.#withWholeTexts(inFormat(file, format));
      // Download takes every notebook for JSON, though an upload is stored as it came.
      try {
        return isNotebook(path) ? this.#withWholeTexts(inFormat(file, "json")) : file;
      } catch {
        return file; // not JSON, or a part of an upload
      }
    }

    // Jupyter puts commas between the lines of printed text, unless they are joined first, as a
    // server does. A copy that was saved with such commas is mended from the version that it came from.
    async #withWholeTexts(file) {
      if (file.format !== "json") return file;
      const streams = streamsOf(file);
      for (const stream of streams) stream.text = joined(stream.text);
      if (!streams.some(({ text }) => text.includes("\n,"))) return file;
      const versions = [...(await this.#checkpointsOf(file.path)), await this.published(file.path).catch(() => null)];
      const lists = versions.flatMap(streamsOf).map(({ text }) => [text].flat());
      for (const stream of streams) stream.text = joined(lists.find((lines) => lines.join() === stream.text) ?? stream.text);
      return file;
    }

    save(path, options) {
      return this.#exclusively(async () => {
        const isFolder = (await this.#find(path))?.type === "directory";
        if (isFolder && options?.type !== "directory") throw refusal(400, `${path} is a folder.`);
        return versioned(await super.save(escaped(tidy(path)), options));
      });
    }

    newUntitled({ path: folder = "", type = "notebook", ext = "" } = {}) {
      const [stem, ending, format, content] = {
        directory: ["Untitled Folder", "", "json", null],
        notebook: ["Untitled", ".ipynb", "json", { nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [] }],
      }[type] ?? ["untitled", ext.replace(/^(?=[^.])/, "."), "text", ""];
      return this.#create(folder, (number) => `${stem}${number || ""}${ending}`, { type, format, content });
    }

    async copy(path, folder) {
      const ending = PathExt.extname(path);
      const stem = PathExt.basename(path, ending);
      const files = await this.#tree(path);
      const copy = await this.#create(folder, (number) => stem + " (copy)".repeat(number) + ending, files[0]);
      for (const file of files.slice(1)) await this.#put(copy.path + file.path.slice(files[0].path.length), file);
      return copy;
    }

    // All is written before anything is removed. A published file stays under its own name as well.
    rename(oldPath, newPath) {
      const [from, to] = [tidy(oldPath), tidy(newPath)];
      return this.#exclusively(async () => {
        if (from === to) return this.get(from);
        const isTaken = await (isOverwriting(from, to) ? this.#stored(to) : this.#find(to));
        if (isTaken) throw refusal(409, `File already exists: ${to}`);
        if (to.startsWith(`${from}/`)) throw refusal(400, `${from} cannot be moved into itself.`);
        await this._ensureParentDirectoryExists(to);
        const files = await this.#tree(from);
        for (const file of files) {
          const path = to + file.path.slice(from.length);
          await this.#put(path, file);
          const checkpoints = (await this.#checkpointsOf(file.path)).map((copy) => this.#placedAt(path, copy));
          await (await this.checkpoints).setItem(path, checkpoints);
        }
        for (const file of files.reverse()) await this.forgetPath(file.path);
        const moved = await this.get(to);
        this._fileChanged.emit({ type: "rename", oldValue: { path: from }, newValue: moved });
        return moved;
      });
    }

    delete(path) {
      return super.delete(escaped(tidy(path)));
    }

    createCheckpoint(path) {
      return super.createCheckpoint(escaped(path));
    }

    restoreCheckpoint(path, id) {
      return super.restoreCheckpoint(escaped(path), id);
    }

    deleteCheckpoint(path, id) {
      return super.deleteCheckpoint(escaped(path), id);
    }

    async getDownloadUrl(path) {
      const entry = !(await this.#stored(path)) && (await entryFor(tidy(path)));
      return entry ? addressOf(entry) : super.getDownloadUrl(escaped(path));
    }

    // The published file, with its content, whatever the visitor has under that name.
    async published(path) {
      const entry = await entryFor(path);
      return entry && withContent(entry);
    }

    // The published file, if the visitor has a copy that began from another. A copy keeps the edition
    // of the entry that it was first saved over. Where it has none, its checkpoints show how it began.
    async newerVersion(path) {
      const [own, entry] = [await this.#stored(path), await entryFor(path)];
      if (!own || !entry?.edition || own.edition === entry.edition) return null;
      const published = await withContent(entry);
      const sources = (file) => JSON.stringify(cellsOf(file).map((cell) => joined(cell?.source)));
      const gist = isNotebook(path) ? sources : (file) => inFormat(file, "base64").content;
      const versions = [own, ...(own.edition ? [] : await this.#checkpointsOf(path))];
      if (!versions.some((version) => gist(version) === gist(published))) return published;
      await this.markAsSeen(published);
      return null;
    }

    markAsSeen({ path, edition }) {
      return this.#exclusively(async () => {
        const own = await this.#stored(path);
        if (own) await (await this.storage).setItem(path, { ...own, edition });
      });
    }

    saveBeside(published) {
      const ending = PathExt.extname(published.path);
      const stem = PathExt.basename(published.path, ending);
      const nameFor = (number) => `${stem} (new version${number ? ` ${number + 1}` : ""})${ending}`;
      return this.#create(folderOf(published.path), nameFor, published);
    }

    _getServerDirectory(path) {
      return listingOf(path);
    }

    // The visitor's own file needs no connection.
    async _getServerContents(path, { content }) {
      const own = await this.#stored(path);
      if (own) return own.type === "directory" ? withContent(own) : own;
      return content ? this.published(path) : entryFor(path);
    }

    // Under the first of the names that is free.
    #create(folder, nameFor, file) {
      return this.#exclusively(async () => {
        await this._ensureDirectoryExists(tidy(folder));
        for (let number = 0; ; number++) {
          const path = PathExt.join(folder, nameFor(number));
          if (await this.#find(path)) continue;
          const created = await this.#put(path, { size: 0, ...file, created: now(), last_modified: now() });
          this._fileChanged.emit({ type: "new", oldValue: null, newValue: created });
          return created;
        }
      });
    }

    async #put(path, file) {
      return (await this.storage).setItem(path, this.#placedAt(path, file));
    }

    #placedAt(path, file) {
      const place = { path, name: PathExt.basename(path), writable: true, edition: undefined };
      if (file.type === "directory") return { ...file, ...place, content: null };
      return { ...file, ...place, type: isNotebook(path) ? "notebook" : "file" };
    }

    // With their contents, each folder before what is in it.
    async #tree(path) {
      const file = await super.get(escaped(tidy(path)), { content: true });
      const children = file.type === "directory" ? file.content : [];
      return [file, ...(await Promise.all(children.map((child) => this.#tree(child.path)))).flat()];
    }

    async #stored(path) {
      return (await this.storage).getItem(tidy(path));
    }

    async #find(path) {
      return (await this.#stored(path)) ?? entryFor(tidy(path));
    }

    async #checkpointsOf(path) {
      return ((await (await this.checkpoints).getItem(path)) ?? []).filter(Boolean);
    }

    // Two tabs could both find a name free. A page that is not served securely has no locks.
    async #exclusively(action) {
      let hasBegun = false;
      try {
        return await navigator.locks.request(this._storageName, () => ((hasBegun = true), action()));
      } catch (error) {
        if (hasBegun) throw error;
        return action();
      }
    }
  };
};

export default async (shared) => {
  const { BrowserStorageDrive } = await shared("@jupyterlite/services");
  const { ILocalForage } = await shared("@jupyterlite/localforage");
  const services = await shared("@jupyterlab/services");
  const utilities = await shared("@jupyterlab/coreutils");
  const Drive = driveClass(BrowserStorageDrive, services, utilities);
  const option = utilities.PageConfig.getOption;
  return {
    id: "esokernel:drive",
    autoStart: true,
    provides: services.IDefaultDrive,
    requires: [ILocalForage],
    activate: (_, { localforage }) =>
      new Drive({
        localforage,
        storageName: option("contentsStorageName") || `JupyterLite Storage - ${option("baseUrl")}`,
        storageDrivers: JSON.parse(option("contentsStorageDrivers") || "null"),
      }),
  };
};
