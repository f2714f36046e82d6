// One Python in a worker, as the page sees it.

function announce(text) {
  const notice = Object.assign(document.createElement("div"), { className: "eso-notice" });
  notice.setAttribute("role", "status");
  notice.textContent = text;
  // JupyterLab's own styles come later than this does.
  notice.style.cssText = `position: fixed; z-index: 2000; inset: auto 16px 32px; width: fit-content;
    margin: auto; padding: 10px 18px; border-radius: 8px; background: #3b3a98; color: #fff;
    font: 14px/1.4 system-ui, sans-serif; box-shadow: 0 2px 12px #0005; pointer-events: none`;
  document.body.append(notice);
  return notice;
}

export class Python {
  hasLoaded = false;
  causeOfDeath = null;
  #notice = announce("Loading Python into your browser. The first time takes a few seconds.");
  #worker;
  #job = null;

  constructor() {
    const name = `esokernel ${Math.random()}`;
    this.#worker = new Worker(import.meta.resolve("./worker.js"), { type: "module", name });
    this.#worker.onerror = ({ message }) => this.stop(message ?? "its script could not be fetched");
    this.#worker.onmessage = ({ data }) => {
      if (data.alive) navigator.locks?.request(name, () => this.stop("the browser ended it"));
      if (data.loaded) this.#notice.remove();
      this.hasLoaded ||= Boolean(data.loaded);
      if (data.message) this.#job?.send(JSON.parse(data.message));
      if (data.question) this.#answer(JSON.parse(data.question));
      if (data.done) this.#job?.resolve();
      if ("died" in data) this.stop(data.died);
    };
  }

  get hasFailedToLoad() {
    return !this.hasLoaded && this.causeOfDeath !== null;
  }

  // Settles when the request has been dealt with, or Python has died.
  async handle({ name, folder }, request, { send, ask }) {
    if (this.causeOfDeath !== null) return;
    const stopper = URL.createObjectURL(new Blob(["running"]));
    await new Promise((resolve) => {
      this.#job = { send, ask, stopper, resolve };
      this.#worker.postMessage({ language: name, folder, request: JSON.stringify(request), stopper });
    });
    this.#job = null;
    URL.revokeObjectURL(stopper);
  }

  async #answer(question) {
    this.#worker.postMessage({ answer: JSON.stringify(await this.#job.ask(question)) });
  }

  interrupt() {
    if (this.#job) URL.revokeObjectURL(this.#job.stopper);
  }

  stop(cause) {
    this.causeOfDeath ??= cause;
    this.#worker.terminate();
    this.#notice.remove();
    this.#job?.resolve();
  }
}

let spare = null;

// A notebook's page calls this first of all, so that Python loads while Jupyter does.
export function startEarly() {
  spare = new Python();
}

export function takePython() {
  const python = spare ?? new Python();
  spare = null;
  return python;
}
