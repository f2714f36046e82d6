// Runs esokernel/browser/bundling.py on Pyodide: node bundle.mjs PYODIDE PACKAGES TARGET

import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [indexURL, packages, target] = process.argv.slice(2);

function fail(error) {
  // Only the last line is shown, and a traceback's own can be a note or a link.
  const text = String(error?.message ?? error);
  console.error(text.match(/^[\w.]+(Error|Exception)\b.*/gm)?.at(-1) ?? text);
  process.exit(1);
}

process.on("uncaughtException", fail);
const { loadPyodide } = await import(pathToFileURL(join(indexURL, "pyodide.mjs")));
// Bytecode is much smaller without the columns that only a traceback would show.
const env = { PYTHONDONTWRITEBYTECODE: "1", PYTHONNODEBUGRANGES: "1" };
const pyodide = await loadPyodide({ indexURL, env });
pyodide.mountNodeFS("/packages", packages);
pyodide.mountNodeFS("/target", target);
pyodide.pyimport("sys").path.append("/packages");
console.log(pyodide.pyimport("esokernel.browser.bundling").bundle("/packages", "/target"));
