// The files that the site publishes, as its host has them.

import { toBase64 } from "./formats.js";

const ROOT = new URL("../../../", import.meta.url);
const encoded = (path) => path.split("/").map(encodeURIComponent).join("/");
const listings = new Map();

export const folderOf = (path) => path.split("/").slice(0, -1).join("/");

// An `edition` is the hash of a file, which the build adds to its entry.
export const addressOf = ({ path, edition }) => new URL(`files/${encoded(path)}?v=${edition}`, ROOT).href;

async function download(address, path) {
  const response = await fetch(address, { cache: "no-cache" });
  if (!response.ok) throw new Error(`The site's host gave status ${response.status} for ${path}.`);
  return response;
}

async function readListing(folder) {
  if (folder && (await entryFor(folder))?.type !== "directory") return new Map();
  const path = `api/contents/${folder && `${encoded(folder)}/`}all.json`;
  const { content } = await (await download(new URL(path, ROOT), path)).json();
  return new Map(content.map((entry) => [entry.name, entry]));
}

// By name. With no connection it is empty, so that the visitor's own files still open.
export function listingOf(folder) {
  if (!listings.has(folder)) listings.set(folder, readListing(folder));
  return listings.get(folder).catch(() => {
    listings.delete(folder);
    return new Map();
  });
}

export const entryFor = async (path) => (await listingOf(folderOf(path))).get(path.split("/").at(-1));

export async function withContent(entry) {
  if (entry.type === "directory") return { ...entry, content: [...(await listingOf(entry.path)).values()] };
  const bytes = new Uint8Array(await (await download(addressOf(entry), entry.path)).arrayBuffer());
  try {
    const content = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    return { ...entry, format: "text", mimetype: entry.mimetype ?? "text/plain", content };
  } catch {
    return { ...entry, format: "base64", content: toBase64(bytes) };
  }
}
