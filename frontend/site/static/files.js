// The site's files, as the file browser shows them, for esokernel/browser/files.py.

export async function readFile(contents, path) {
  try {
    const { type, content } = await contents.get(path, { content: true, format: "base64" });
    return type === "directory" ? { isFolder: true } : { content };
  } catch {
    return {};
  }
}

export async function writeFile(contents, path, content) {
  try {
    await contents.save(path, { type: "file", format: "text", content });
    return {};
  } catch (error) {
    return { failure: error.message };
  }
}
