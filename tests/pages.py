"""A notebook's page and its kernel, in one process. The page does what the extension does."""

import re
from dataclasses import dataclass, field
from itertools import count
from uuid import uuid4

import ipywidgets

from esokernel.languages import find_language
from esokernel.workbench.replies import OnPage, Responder

AMPLE = 600  # seconds, so that nothing here depends on how busy the machine is


@dataclass
class Cell:
    source: str
    id: str = field(default_factory=lambda: uuid4().hex)
    outputs: list = field(default_factory=list)
    count: int | None = None

    @property
    def printed(self):
        return "".join(output.get("text", "") for output in self.outputs)

    @property
    def views(self):
        return [output["data"]["text/plain"] for output in self.outputs if "data" in output]

    @property
    def error(self):
        return "".join(f"{o['ename']}: {o['evalue']}" for o in self.outputs if "ename" in o)

    @property
    def values(self):
        """Bottom first."""
        return re.findall(r"^ +(?:top → )?\d+  (\S+)", self.views[-1], re.MULTILINE)[::-1]

    @property
    def facts(self):
        return {"table": "".join(self.views[-1:]), "error": self.error, "printed": self.printed}


class Notebook:
    def __init__(self, language, *sources, has_page=True):
        self.language, self.has_page = language, has_page
        self.cells = [Cell(source) for source in sources]
        self.answers, self.prompts = [], []
        self.interrupts = None  # the cell that is stopped when it starts
        self.restart()

    def __getitem__(self, index):
        return self.cells[index]

    def restart(self):
        self.responder = Responder(find_language(self.language), self)
        self._counts, self._displays = count(1), {}
        self.reload()

    def reload(self):
        doubted = self.marks() if hasattr(self, "_id") and self._is_known() else []
        self._id, self._told = uuid4().hex, {}
        outputs = {
            cell.id: cell.facts | {"isDoubted": index in doubted}
            for index, cell in enumerate(self.cells)
            if cell.outputs
        }
        if self.has_page:
            self._report(isWhole=True, outputs=outputs)
            self._report(seconds=AMPLE)

    def _is_known(self):
        return self.has_page and "isUnknown" not in self.responder.page({"page": self._id})

    def _report(self, **request):
        sources = {c.id: c.source for c in self.cells if self._told.get(c.id) != c.source}
        self._told |= sources
        order = [cell.id for cell in self.cells]
        self.responder.interrupts.pending = False
        reply = self.responder.page(
            {"page": self._id, "order": order, "sources": sources} | request
        )
        for id, outputs in reply["followed"].items():
            self._cell(id).outputs = outputs
        return reply

    def _cell(self, id):
        return next(cell for cell in self.cells if cell.id == id)

    def marks(self, seconds=0):
        ids = self._report(seconds=seconds)["outOfDate"] or []
        return [index for index, cell in enumerate(self.cells) if cell.id in ids and cell.outputs]

    def run(self, index, source=None, follow=True):
        """`ran` then has the places of the cells that ran in view, in order."""
        cell = self._asked = self.cells[index]
        cell.source, cell.outputs, self.ran = cell.source if source is None else source, [], []
        page = None
        if self.has_page:
            self._report()
            page = OnPage(self._id, self._counts.__next__)
        self.responder.interrupts.pending = self.interrupts is cell
        request = {"code": cell.source, "allow_stdin": True}
        reply = self.responder.execute(request, next(self._counts), cell.id, page=page)
        cell.count, self.interrupts = reply["execution_count"], None
        for payload in reply.get("payload", ()):
            cell.source = payload["text"]
        self.ran.append(self.cells.index(cell))
        if follow and self.has_page:
            self.follow(index)
        return cell

    def follow(self, index, seconds=AMPLE):
        followed = self._report(seconds=seconds, follow=[self.cells[index].id])["followed"]
        self.followed = [at for at, cell in enumerate(self.cells) if cell.id in followed]

    def run_all(self):
        for index, cell in enumerate(self.cells):
            if cell.source.strip():
                self.run(index, follow=False)
        return self

    def console(self, code):
        cell = self._asked = Cell(code)
        self.responder.execute({"code": code}, next(self._counts))
        return cell

    def line(self, index, cursor=None):
        self._report()
        cell = self.cells[index]
        request = {"code": cell.source, "cursor_pos": cursor}
        return self.responder.inspect(request, cell.id, self._id)["metadata"]["esokernel"]["line"]

    def click(self, index, label):
        cell = self.cells[index]
        self._report()
        view = cell.outputs[-1]["data"]["application/vnd.jupyter.widget-view+json"]
        box = ipywidgets.widgets.widget._instances[view["model_id"]]
        next(w for w in box.children if getattr(w, "description", "") == label).click()
        self._report(outputs={cell.id: cell.facts})
        self.follow(index)

    # What follows is the kernel's host.

    def publish(self, kind, content):
        if kind == "page_cell":
            cell = self._cell(content["cell"])
            if content.get("hasStarted"):
                cell.outputs = []
                self.ran.append(self.cells.index(cell))
                self.responder.interrupts.pending = self.interrupts is cell
            cell.outputs += content.get("outputs", [])
            cell.count = content.get("count", cell.count)
        elif kind == "update_display_data":
            self._displays[content["transient"]["display_id"]]["data"] = content["data"]
        else:
            self._asked.outputs.append(content)
            self._displays[content.get("transient", {}).get("display_id")] = content

    def ask(self, prompt):
        self.prompts.append(prompt)
        return self.answers.pop(0) if self.answers else "7"

    def call_back_soon(self):
        pass
