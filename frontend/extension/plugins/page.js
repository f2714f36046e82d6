// Tells the kernel what the page holds, so that each cell can start from the one above it, and
// shows what the kernel then does to other cells. docs/page-protocol.md has the messages.

import { Marks } from "./page-marks.js";
import { PageReport } from "./page-report.js";

const PROMPT_FROM_ABOVE = "\u200b";
// How long the kernel may work by itself: after a run, on saved outputs, and after an edit.
const SECONDS = { following: 1, checking: 3, editing: 0.05 };

const pages = new WeakMap(); // by context, which two views of a notebook share

// Whether all that the kernel is busy with gives way to a request.
export const isOnlySettling = (panel) => Boolean(pages.get(panel.context)?.isOnlySettling);

const isOurs = (spec) => Boolean(spec?.metadata?.esokernel || spec?.argv?.includes("esokernel.kernel"));

export default async (shared) => {
  const { INotebookTracker, NotebookActions } = await shared("@jupyterlab/notebook");
  const { KernelMessage } = await shared("@jupyterlab/services");

  class Page {
    #specs;
    #report;
    #kernel = null;
    #send; // the kernel's own sendShellMessage
    #requests = new Set(); // of the user's, unanswered
    #running = new Map(); // by cell id: how many of those run it
    #above = new Set(); // the cell that is running for another's sake
    #reports = new Set(); // unanswered
    #work = null; // the one of them in which the kernel runs cells
    #ran = new Set(); // the cells below which others should follow
    #mustCheck = false;
    #mustAsk = false;
    #timer = null;

    constructor(app, { model, sessionContext }) {
      this.#specs = app.serviceManager.kernelspecs;
      this.#report = new PageReport(model, (redrawn) => this.#onChange(redrawn));
      this.marks = new Marks(this.#report, this.#isRunning, (panel, cell) =>
        NotebookActions.runCells(panel.content, [cell], sessionContext),
      );
      sessionContext.kernelChanged.connect(() => this.#connect(sessionContext));
      sessionContext.statusChanged.connect((_, status) => /restarting/.test(status) && this.#startAfresh());
      this.#connect(sessionContext);
    }

    #isRunning = (id) => this.#running.has(id);

    get isOnlySettling() {
      return this.#reports.size > 0 && this.#requests.size === 0;
    }

    #connect({ session }) {
      const kernel = session?.kernel;
      if (!kernel || kernel === this.#kernel) return;
      this.#kernel = isOurs(this.#specs.specs?.kernelspecs[kernel.name]) ? kernel : null;
      if (!this.#kernel) return this.#leave();
      // Jupyter has no hook that adds to a request, or sends another ahead of it.
      const send = (this.#send = kernel.sendShellMessage.bind(kernel));
      kernel.sendShellMessage = (message, ...rest) =>
        kernel === this.#kernel ? this.#pass(message, () => send(message, ...rest)) : send(message, ...rest);
      // It may have been running since before an upgrade.
      kernel.info.then((info) => kernel === this.#kernel && !info.takes_page_reports && this.#leave());
      let wasConnected = kernel.connectionStatus === "connected";
      kernel.connectionStatusChanged.connect((_, status) => {
        if (status === "connected" && wasConnected) this.#startAfresh(); // messages may be lost
        wasConnected ||= status === "connected";
      });
      this.#startAfresh();
    }

    #leave() {
      this.#kernel = null;
      this.marks.judge(this.#report.text, null);
    }

    #startAfresh() {
      this.#report.startAfresh();
      for (const waiting of [this.#requests, this.#running, this.#reports, this.#ran]) waiting.clear();
      [this.#work, this.#mustCheck] = [null, true];
      this.#askSoon();
    }

    #onChange(redrawn) {
      if (redrawn) this.marks.draw();
      else this.marks.awaitJudgement();
      if (!redrawn) this.#pause();
      this.#askSoon(!redrawn);
    }

    #message(msgType, content, channel = "shell") {
      const { clientId: session, username } = this.#kernel;
      return KernelMessage.createMessage({ msgType, channel, session, username, content });
    }

    #pause() {
      if (!this.#work || this.#work.isPaused) return;
      this.#work.isPaused = true;
      const pause = this.#message("page_pause_request", { request: this.#work.id }, "control");
      const future = this.#kernel.sendControlMessage(pause, false);
      future.done.catch(() => {});
      future.dispose();
    }

    // Every request that the notebook makes of its kernel goes through here.
    #pass(message, send) {
      const kind = message.header.msg_type;
      const isLook = kind === "inspect_request";
      if (kind === "kernel_info_request" || kind === "comm_info_request") return send();
      const cellId = message.metadata.cellId ?? (isLook ? this.#activePanel()?.content.activeCell?.model.id : null);
      const runs = kind === "execute_request" && this.#report.cells.has(cellId);
      this.#pause();
      if (runs) this.#running.set(cellId, (this.#running.get(cellId) ?? 0) + 1);
      if (runs || isLook) {
        this.#tell(this.#changes());
        Object.assign(message.metadata, { pageId: this.#report.id, cellId });
      }
      const [future, { text }] = [send(), this.#report];
      this.#requests.add(future);
      const finish = runs && this.#showCellsAbove(future, text);
      const onDone = (reply) => {
        if (finish) finish();
        if (!this.#requests.delete(future)) return;
        if (runs) this.#onRun(cellId, text, reply?.content.status);
        this.#askSoon(runs);
      };
      future.done.then(onDone, () => onDone());
      return future;
    }

    #onRun(id, text, status) {
      const left = this.#running.get(id) - 1;
      if (left) this.#running.set(id, left);
      else this.#running.delete(id);
      if (status === "ok" || status === "error") this.#renew(id, text);
    }

    #renew(id, text) {
      this.#report.settle(id);
      this.marks.renew(id, text);
      this.#ran.add(id);
    }

    #activePanel() {
      const panels = [...this.marks.panels];
      return panels.find((panel) => panel.node.contains(document.activeElement)) ?? panels[0];
    }

    // Cells above may run first, within this request. Gives what to call at its end.
    #showCellsAbove(future, text) {
      const [prompts, askers] = [[], []]; // they come by different channels, in either order
      let area = null;
      const closePrompt = () => {
        for (const widget of [...(area?.widgets ?? [])]) if (widget.hasClass("jp-OutputArea-stdin-item")) widget.dispose();
        area = null;
      };
      const ask = () => {
        if (!prompts.length || !askers.length) return;
        const [prompt, id, { content: notebook }] = [prompts.shift(), askers.shift(), this.#activePanel()];
        const cell = notebook.widgets.find(({ model }) => model.id === id) ?? notebook.activeCell;
        prompt.content.prompt = prompt.content.prompt.slice(PROMPT_FROM_ABOVE.length);
        (area = cell.outputArea).onInputRequest(prompt, future);
      };
      queueMicrotask(() => {
        const own = future.onStdin; // its cell has set that by now
        future.onStdin = (prompt) => {
          if (!prompt.content.prompt?.startsWith(PROMPT_FROM_ABOVE)) return own(prompt);
          prompts.push(prompt);
          ask();
        };
      });
      future.registerMessageHook(({ header, content }) => {
        if (header.msg_type !== "page_cell") return true;
        if (content.isAsking) askers.push(content.cell);
        if (content.count) closePrompt();
        this.#write(content);
        if (content.count) this.#renew(content.cell, text);
        ask();
        return false;
      });
      return () => {
        closePrompt();
        for (const id of this.#above) this.#endAbove(id, null);
      };
    }

    #write({ cell: id, hasStarted, outputs = [], count }) {
      const cell = this.#report.cells.get(id);
      if (!cell || this.#running.has(id)) return; // its own run comes later, and writes there
      if (hasStarted) {
        this.#above.add(id);
        cell.outputs.clear();
        Object.assign(cell, { trusted: true, executionCount: null, executionState: "running" });
      }
      for (const output of outputs) cell.outputs.add(output);
      if (count) this.#endAbove(id, count);
    }

    #endAbove(id, executionCount) {
      this.#above.delete(id);
      Object.assign(this.#report.cells.get(id) ?? {}, { executionCount, executionState: "idle" });
    }

    #changes() {
      const isRunning = (id) => this.#running.has(id) || this.#above.has(id);
      const changes = this.#report.changes(isRunning, (id) => this.marks.has(id));
      if (changes?.outputs) this.#mustCheck = true;
      // A button has changed what its cell hands on.
      if (changes?.outputs && !changes.order) for (const id in changes.outputs) this.#ran.add(id);
      return changes;
    }

    #askSoon(isNews = true) {
      this.#mustAsk ||= isNews;
      if (this.#timer) return;
      this.#timer = setTimeout(() => {
        this.#timer = null;
        this.#ask();
      });
    }

    // One request at a time, and never behind one of the user's.
    #ask() {
      if (!this.#kernel || this.#kernel.isDisposed || this.#kernel.status === "dead") return;
      if (this.#requests.size || this.#reports.size) return;
      const changes = this.#changes();
      if (changes || this.#mustAsk) {
        // The marks come first. The kernel's longer work follows their answer.
        const hasWork = this.#ran.size || this.#mustCheck;
        this.#mustAsk = false;
        this.#tell({ ...changes, seconds: hasWork ? 0 : SECONDS.editing });
      } else if (this.#ran.size) {
        const follow = [...this.#ran];
        this.#tell({ seconds: SECONDS.following, follow }, () => follow.forEach((id) => this.#ran.delete(id)));
      } else if (this.#mustCheck) {
        this.#tell({ seconds: SECONDS.checking }, () => (this.#mustCheck = false));
      }
    }

    async #tell(content, onFinished) {
      if (!content) return;
      const { id: page, text } = this.#report;
      const request = this.#message("page_request", { page, ...content });
      const report = { id: request.header.msg_id, isPaused: false };
      this.#reports.add(report);
      if (onFinished) this.#work = report;
      const answer = await this.#send(request, true).done.then((reply) => reply.content, () => ({}));
      if (!this.#reports.delete(report)) return;
      if (this.#work === report) this.#work = null;
      if (answer.isUnknown) return this.#startAfresh();
      for (const [id, outputs] of Object.entries(answer.followed ?? {})) this.#follow(id, outputs);
      if (answer.status === "ok") this.marks.judge(text, answer.outOfDate);
      if (onFinished && !(answer.wasStopped && report.isPaused)) {
        onFinished();
        for (const panel of this.marks.panels) panel.node.dispatchEvent(new Event("eso-settled"));
      }
      this.#askSoon(false);
    }

    #follow(id, outputs) {
      const cell = this.#report.cells.get(id);
      if (!cell || this.#running.has(id)) return;
      if (cell.executionCount === null && !cell.outputs.length) return; // the user has cleared it
      cell.outputs.clear();
      cell.trusted = true;
      for (const output of outputs) cell.outputs.add(output);
      this.#report.settle(id);
    }
  }

  function activate(app, tracker) {
    tracker.widgetAdded.connect(async (_, panel) => {
      const { context } = panel;
      await Promise.all([context.ready, app.serviceManager.kernelspecs.ready]);
      if (panel.isDisposed) return;
      if (!pages.has(context)) pages.set(context, new Page(app, context));
      const { marks } = pages.get(context);
      marks.panels.add(panel);
      panel.disposed.connect(() => marks.panels.delete(panel));
      marks.draw();
    });
  }

  return { id: "esokernel:page", autoStart: true, requires: [INotebookTracker], activate };
};
