// The site's files, as the file browser shows them, for esokernel/browser/files.py.

const toBase64 = (text) =>
  btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(""));

// JupyterLite takes a path for part of a URL, and decodes it.
const escaped = (path) => path.replaceAll("%", "%25");

export async function readFile(contents, path) {
  try {
    const { type, format, content } = await contents.get(escaped(path), { content: true });
    if (type === "directory") return { isFolder: true };
    if (format === "base64") return { content };
    return { content: toBase64(format === "json" ? JSON.stringify(content) : content) };
  } catch {
    return {};
  }
}

export async function writeFile(contents, path, content) {
  try {
    await contents.save(escaped(path), { type: "file", format: "text", content });
    return {};
  } catch (error) {
    return { failure: error.message };
  }
}
