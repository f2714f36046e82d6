// Registers a kernel for each language. A kernel only queues requests, and addresses the replies.

import { readFile, writeFile } from "./files.js";
import { folderOf } from "./published.js";
import { takePython } from "./python.js";

function obituary({ hasLoaded, causeOfDeath }) {
  const [ename, evalue, hint] = hasLoaded
    ? ["KernelDied", "Python stopped", "Your cells are safe. Run one, and those above it run first."]
    : ["KernelNotLoaded", "Python could not be loaded", "Check the connection, and run the cell again or reload the page."];
  const traceback = [`\x1b[31m${ename}: ${evalue} (${causeOfDeath})\x1b[0m`, `  ${hint}`];
  return { ename, evalue, traceback };
}

// Jupyter's message format has no room for a reply to these.
const isAnswered = ({ header }) => header.msg_type.endsWith("_request");
const isCell = ({ header }) => header.msg_type === "execute_request";

const kernelClass = (BaseKernel, KernelMessage, { contents, sessions }) =>
  class extends BaseKernel {
    #python = takePython();
    #queue = []; // the first is being handled
    #takeLine = null;
    #missed = []; // what the page has reported to a Python that did not load
    #deliver;

    constructor(options) {
      super(options);
      this.#deliver = options.sendMessage;
      this.disposed.connect(() => this.#python.stop("it was shut down"));
    }

    // Not `location`, where JupyterLite takes what comes before a colon in a name for a drive.
    get folder() {
      const session = Array.from(sessions.running()).find(({ kernel }) => kernel?.id === this.id);
      return session ? folderOf(session.path) : this.location;
    }

    // This returns at once. JupyterLite's own queue drops every kind of request after an error.
    async handleMessage(request) {
      if (request.header.msg_type === "input_reply") this.#takeLine?.({ line: request.content.value });
      else if (request.header.msg_type === "page_pause_request") this.#pause(request.content.request);
      else if (this.#queue.push(request) === 1) this.#work();
    }

    // The page's own work gives way to what the user asks for.
    #pause(id) {
      if (this.#queue[0]?.header.msg_id === id) this.#python.interrupt();
    }

    interrupt() {
      if (!this.#python.hasLoaded) this.#abortCells();
      if (this.#takeLine) this.#takeLine({ interrupted: true });
      else this.#python.interrupt();
    }

    async #work() {
      while (this.#queue.length && !this.isDisposed) {
        const [request] = this.#queue;
        this.#status(request, "busy");
        if (isCell(request) && this.#python.hasFailedToLoad) await this.#loadAgain();
        await this.#python.handle(this, request, {
          send: ({ type, ...body }) => this.#send(request, type, body),
          ask: (question) => this.#ask(request, question),
        });
        this.#takeLine = null;
        if (this.#python.causeOfDeath === null) this.#status(request, "idle");
        else if (!this.isDisposed) this.#reportDeath(request);
        this.#queue.shift();
      }
    }

    // Not before a cell is run, since the connection may be back by then.
    async #loadAgain() {
      this.#python = takePython();
      for (const report of this.#missed) await this.#python.handle(this, report, { send() {} });
      if (this.#python.hasLoaded) this.#missed = [];
    }

    #reportDeath(request) {
      const error = obituary(this.#python);
      const { hasLoaded } = this.#python;
      if (!hasLoaded && request.header.msg_type === "page_request") {
        this.#missed.push({ ...request, content: { ...request.content, seconds: 0 } });
      }
      if (isCell(request)) this.#send(request, "error", { content: error });
      if (isAnswered(request)) this.#reply(request, { status: "error", execution_count: null, ...error });
      this.#status(request, "idle");
      // Only once a cell has told of it, or else the stack would vanish unexplained.
      if (!isCell(request) || !hasLoaded) return;
      this.#python = takePython();
      this.#status(request, "restarting");
    }

    #ask(request, { prompt, read, write, content }) {
      if (read !== undefined) return readFile(contents, read);
      if (write !== undefined) return writeFile(contents, write, content);
      this.#send(request, "input_request", { content: { prompt, password: false } });
      return new Promise((resolve) => (this.#takeLine = resolve)).finally(() => (this.#takeLine = null));
    }

    #abortCells() {
      const waiting = this.#queue.splice(1);
      this.#queue.push(...waiting.filter((request) => !isCell(request)));
      for (const request of waiting.filter(isCell)) {
        this.#reply(request, { status: "aborted" });
        this.#status(request, "idle");
      }
    }

    #status(request, state) {
      this.#send(request, "status", { content: { execution_state: state } });
    }

    #reply(request, content) {
      this.#send(request, request.header.msg_type.replace(/_request$/, "_reply"), { content });
    }

    #send(request, msgType, { content, metadata = {} }) {
      const isReply = msgType.endsWith("_reply");
      const failed = msgType === "execute_reply" && content.status === "error";
      this.#deliver(
        KernelMessage.createMessage({
          channel: isReply ? request.channel : msgType === "input_request" ? "stdin" : "iopub",
          session: request.header.session,
          parentHeader: request.header,
          msgType,
          content,
          // Without this, JupyterLite cancels what is queued, whatever stop_on_error says.
          metadata: failed ? { cause: "interrupt" } : metadata,
        }),
      );
      if (failed && request.content.stop_on_error !== false) this.#abortCells();
    }
  };

export default async (shared, { kernelSpecs }) => {
  const { BaseKernel, IKernelClient, IKernelSpecs } = await shared("@jupyterlite/services");
  const { KernelMessage } = await shared("@jupyterlab/services");
  return {
    id: "esokernel:kernels",
    autoStart: true,
    requires: [IKernelSpecs, IKernelClient],
    async activate(app, specs, client) {
      const Kernel = kernelClass(BaseKernel, KernelMessage, app.serviceManager);
      for (const spec of kernelSpecs) {
        const logos = Object.entries(spec.resources);
        const resources = Object.fromEntries(
          logos.map(([name, path]) => [name, new URL(`../../../${path}`, import.meta.url).href]),
        );
        specs.register({ spec: { ...spec, resources }, create: async (options) => new Kernel(options) });
      }
      // JupyterLite's own interrupt only cancels the cells that are waiting.
      client.interrupt = async (id) => (await client.getModel(id))?.interrupt();
      // Its next poll would come too late, and in a hidden tab never.
      await app.serviceManager.kernelspecs.requestSpecs();
    },
  };
};
