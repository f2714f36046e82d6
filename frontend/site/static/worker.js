// The worker: it loads Pyodide, and passes each request to esokernel.browser.host.

const SIGINT = 2;
const SIGALRM = 14;
const MILLISECONDS_BETWEEN_SIGNALS = 100;
const folder = new URL("../../../python/", import.meta.url).href;

let host;
let stopper = null; // a blob's URL, which the page revokes to interrupt the present request
let nextSignal = 0;
let takeAnswer;

const complaints = []; // what Python wrote to stderr, which is all that tells why it did not start

// A traceback's last line can be a note or a link, so the exceptions' own lines are looked for.
function die(error) {
  const lines = String(error?.message ?? error).trim().split("\n");
  const chain = [...complaints, ...lines].filter((line) => /^[\w.]+(Error|Exception)\b/.test(line));
  postMessage({ died: [...new Set(chain)].slice(-3).join("; ") || lines.at(-1) });
}

function isRevoked(url) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", url, false);
    request.send();
    return request.status !== 200;
  } catch {
    return true;
  }
}

// A busy worker gets no messages, and shared memory needs headers that a plain host does not send.
// But Python reads this every so often, and a synchronous request can see what the page has done.
const signals = {
  get 0() {
    if (!stopper || Date.now() < nextSignal) return 0;
    if (isRevoked(stopper)) stopper = null;
    nextSignal = Date.now() + MILLISECONDS_BETWEEN_SIGNALS;
    return stopper ? SIGALRM : SIGINT;
  },
  set 0(cleared) {},
};

const page = {
  send: (message) => postMessage({ message }),
  ask(question) {
    postMessage({ question });
    return new Promise((resolve) => (takeAnswer = resolve));
  },
};

// For Pyodide's downloads too. It would mix a cached file with a new one, and carry on without one.
const plainFetch = fetch;
self.fetch = async (address, options) => {
  try {
    const response = await plainFetch(address, { ...options, cache: "no-cache" });
    if (!response.ok) throw new Error(`the host gave status ${response.status}`);
    return response;
  } catch (error) {
    postMessage({ died: `${String(address).split("/").at(-1)}: ${error.message}` });
    throw error;
  }
};

// For links. If the host needs index.html spelled out, a notebook's address tells `site_address` so.
async function siteAddress() {
  const site = new URL("..", folder).href;
  const page = await plainFetch(site, { cache: "no-cache" }).then((response) => response.text(), String);
  return page.includes("jupyter-config-data") ? site : `${site}notebooks/index.html?path=`;
}

// Left to itself, Pyodide waits for ever if this fails, as it does where the host knows no .wasm.
const { instantiateStreaming } = WebAssembly;
WebAssembly.instantiateStreaming = async (download, imports) => {
  try {
    const response = await download;
    const isKnown = response.headers.get("Content-Type") === "application/wasm";
    if (isKnown) return await instantiateStreaming(response, imports);
    return await WebAssembly.instantiate(await response.arrayBuffer(), imports);
  } catch (error) {
    die(error);
    throw error;
  }
};

async function load() {
  // The page asks for this lock too, and gets it if the browser ends the worker without a word.
  await new Promise((held) => navigator.locks?.request(self.name, () => new Promise(held)) ?? held());
  postMessage({ alive: true });
  const packages = fetch(`${folder}packages.zip`).then((response) => response.arrayBuffer());
  const site = siteAddress();
  const [{ loadPyodide }, runtime] = await Promise.all(
    ["pyodide.js", "pyodide.asm.js"].map((name) => import(folder + name + location.search)),
  );
  const pyodide = await loadPyodide({
    indexURL: folder,
    createPyodideModule: runtime.default,
    env: { ESOKERNEL_SITE: await site },
    stderr: (line) => (host ? console.warn(line) : complaints.push(line)),
  });
  pyodide._api.on_fatal = die;
  complaints.length = 0;
  pyodide.unpackArchive(await packages, "zip", { extractDir: "/packages" });
  pyodide.pyimport("sys").path.append("/packages");
  pyodide.pyimport("esokernel.browser.library").fetch_missing_modules_from(folder);
  const { BrowserHost } = pyodide.pyimport("esokernel.browser.host");
  pyodide.setInterruptBuffer(signals);
  postMessage({ loaded: true });
  return BrowserHost;
}

async function handle(data) {
  const BrowserHost = await loading;
  host ??= BrowserHost(data.language, data.folder, page);
  stopper = data.stopper;
  nextSignal = Date.now() + MILLISECONDS_BETWEEN_SIGNALS;
  await host.handle(data.request);
  stopper = null;
  postMessage({ done: true });
}

const loading = load();
loading.catch(die);
self.onmessage = ({ data }) => (data.request ? handle(data).catch(die) : takeAnswer(data.answer));
