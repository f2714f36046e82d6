// A file's content in the format that is asked for: "text", "base64" or "json".

export const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));

function bytesOf({ format, content }) {
  if (format === "base64") return Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
  return new TextEncoder().encode(format === "json" ? JSON.stringify(content, null, 1) : content);
}

export function inFormat(file, format) {
  if (file.format === format) return file;
  if (format === "base64") return { ...file, format, content: toBase64(bytesOf(file)) };
  const text = new TextDecoder().decode(bytesOf(file));
  return { ...file, format, content: format === "json" ? JSON.parse(text) : text };
}

// The cells of what may be a notebook, and none if it is not.
export function cellsOf(file) {
  try {
    return [...inFormat(file, "json").content.cells];
  } catch {
    return [];
  }
}

// The outputs that hold printed text.
export const streamsOf = (file) =>
  cellsOf(file)
    .flatMap((cell) => cell?.outputs ?? [])
    .filter((output) => output?.output_type === "stream");

// A file may hold a text as a list of lines.
export const joined = (text) => [text].flat().join("");
