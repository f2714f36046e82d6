"""Takes the README's pictures from the real product: python -m tests.browser.screenshots"""

import os
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from esokernel.installing import registration
from tests.browser.driver import Jupyter, Server, chromium
from tests.servers import notebook_server

IMAGES = Path(__file__).parents[2] / "docs/images"


def photograph(jupyter, name, last_cell):
    jupyter.page.mouse.move(0, 0)
    jupyter.page.wait_for_timeout(500)  # for transitions to end
    box = jupyter.cell(last_cell).bounding_box()
    width = jupyter.page.viewport_size["width"]
    clip = {"x": 0, "y": 0, "width": width, "height": box["y"] + box["height"] + 6}
    jupyter.page.screenshot(path=IMAGES / name, clip=clip, caret="initial")


def table(jupyter):
    jupyter.new_notebook("staxromana", "MCMXCIV VII", "VI * `six sevens`", name="Numerals.ipynb")
    jupyter.run(0)
    expect(jupyter.run(1).get_by_role("button", name="Undo")).to_be_visible()
    photograph(jupyter, "table.png", 1)


def writing(jupyter):
    cubes = "%check II => VIII\n%check III => XXVII\ndd**"
    cells = cubes, "%find a b => a b a", "I III { $ d+ $ I- }"
    jupyter.new_notebook("staxromana", *cells, name="Cubes.ipynb")
    expect(jupyter.run(0)).to_contain_text("2 of 2 cases passed")
    expect(jupyter.run(1)).to_contain_text("complete")
    jupyter.editor(2).click()
    jupyter.page.keyboard.press("ArrowLeft")
    expect(jupyter.cell(2).locator(".eso-cursor")).to_contain_text("round 3")
    photograph(jupyter, "writing.png", 2)


def trace(jupyter):
    jupyter.new_notebook("milkyway", "%stack off\n%trace\n%{4£ :* !}", name="Squares.ipynb")
    jupyter.use_theme("Dark")
    player = jupyter.run(0)
    for step in range(1, 16):
        player.get_by_role("button", name="Next ▶").click()
        expect(player).to_contain_text(f"Step {step} of")
    photograph(jupyter, "trace.png", 0)


def origins(jupyter):
    cells = "%explain\n:*;:*+", "%trace\n3 4+ 2 2- ;; /"
    jupyter.new_notebook("milkyway", *cells, name="Origins.ipynb")
    expect(jupyter.run(0)).to_contain_text("b*b + a*a")
    player = jupyter.run(1).locator(".eso-player")
    player.get_by_role("button", name="Where did 0 come from?").first.click()
    expect(player).to_contain_text("which took")
    photograph(jupyter, "origins.png", 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        for variable in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_PATH"):
            os.environ[variable] = home
        registration.install(Path(home))
        with notebook_server(home) as (address, token), chromium() as browser:
            page = browser.new_page(
                viewport={"width": 820, "height": 1100}, device_scale_factor=1.5
            )
            for take in (table, writing, origins, trace):
                take(Jupyter(page, Server(address, token, Path(home)), "notebook"))
