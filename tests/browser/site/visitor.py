"""Drives the built site, as someone does who has followed a link to it."""

import json
from urllib.parse import quote

from playwright.sync_api import expect

from esokernel.insight.links import link_to
from tests.browser.driver import PANEL, Jupyter
from tests.kernels import Outcome

KERNEL = f"{PANEL}.sessionContext.session.kernel"


class Visitor(Jupyter):
    def __init__(self, page, address):
        super().__init__(page, None, "notebook")
        self.address = address

    def open(self, name):
        self.page.goto(f"{self.address}notebooks/index.html?path={quote(name)}")
        self.wait_until_idle()

    def follow(self, *fields):
        self.page.goto(link_to(self.address, *fields))

    def wait_until_idle(self):
        super().wait_until_idle()
        self.page.evaluate(f"() => {KERNEL}.info")

    def new_notebook(self, kernel, *sources):
        self.page.goto(f"{self.address}index.html#new-{kernel}")
        self.wait_until_idle()
        self.replace_cells(*sources)

    def replace_cells(self, *sources):
        """A blank cell ends them."""
        self.page.evaluate(
            f"""(sources) => {{
              const {{ sharedModel }} = {PANEL}.model, old = sharedModel.cells.length;
              const cells = sources.map((source) => ({{ cell_type: "code", source }}));
              sharedModel.insertCells(0, cells);
              sharedModel.deleteCellRange(sources.length, sources.length + old);
            }}""",
            [*sources, ""],
        )
        # Jupyter draws them one by one, and until then an index names the wrong cell.
        expect(self.page.locator(".jp-Notebook .cm-content")).to_have_count(len(sources) + 1)

    def run_all(self):
        self.command("notebook:run-all-cells")  # this returns at the first error, even a wanted one
        self.page.evaluate(f"() => {KERNEL}.requestCommInfo({{}})")

    def answer(self, index, line):
        box = self.cell(index).locator(".jp-Stdin-input").last
        box.fill(line)
        box.press("Enter")

    def interrupt(self):
        self.page.locator('[data-command="notebook:interrupt-kernel"]').first.click()

    def output(self, index):
        return self.cell(index).locator(".jp-OutputArea").first

    def expect_stack(self, index, *values):
        expect(self.values(index)).to_have_text(list(values))

    def notebook(self):
        return json.loads(self.page.evaluate(f"{PANEL}.model.toString()"))

    def execute(self, code):
        """Straight to the kernel, with no cell."""
        return Outcome(
            *self.page.evaluate(
                f"""async (code) => {{
                  const future = {KERNEL}.requestExecute({{ code }}), messages = [];
                  future.onIOPub = ({{ header, content }}) => {{
                    messages.push({{ msg_type: header.msg_type, content }});
                  }};
                  return [(await future.done).content, messages];
                }}""",
                code,
            )
        )

    def drive(self, method, *arguments):
        script = "([method, args]) => jupyterapp.serviceManager.contents[method](...args)"
        return self.page.evaluate(script, [method, list(arguments)])

    def file(self, path):
        return self.drive("get", path, {"content": True})["content"]

    def write(self, path, text):
        self.drive("save", path, {"type": "file", "format": "text", "content": text})

    def type_and_save(self, text):
        self.editor(0).click()
        self.page.keyboard.type(text)
        self.page.evaluate(f"() => {PANEL}.context.save()")

    def open_list(self):
        self.page.goto(f"{self.address}tree/index.html")
        expect(self.listed("0-tour.ipynb")).to_be_visible()

    def listed(self, name):
        return self.page.locator(".jp-DirListing-itemText").get_by_text(name, exact=True)

    def tab_opened_by(self, action):
        with self.page.context.expect_page() as opened:
            action()
        return Visitor(opened.value, self.address)


class Regular(Visitor):
    """Stays on the page while the language is the same, since loading is most of a test's time."""

    language = None

    def new_notebook(self, kernel, *sources):
        if kernel == self.language:
            self.replace_cells(*sources)
            assert self.execute("%reset").ok
        else:
            super().new_notebook(kernel, *sources)
        self.language = kernel


# For the front page: runs a script on the site's own Pyodide and packages.
RUN_PYTHON = """async (script) => {
  const folder = new URL("python/", location).href;
  const { loadPyodide } = await import(`${folder}pyodide.js`);
  const createPyodideModule = (await import(`${folder}pyodide.asm.js`)).default;
  const pyodide = await loadPyodide({ indexURL: folder, createPyodideModule });
  pyodide.unpackArchive(await (await fetch(`${folder}packages.zip`)).arrayBuffer(), "zip");
  return pyodide.runPython(script);
}"""
