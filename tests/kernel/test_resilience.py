import json
import resource
import subprocess
import sys
import time

import pytest

from esokernel.languages import find_language
from esokernel.session import Console
from esokernel.workbench.bench import Workbench
from esokernel.workbench.output import END_KEPT, START_KEPT
from tests.kernels import PATIENCE
from tests.samples import SAMPLES


def test_an_interrupt_rolls_back(kernel, language):
    sample = SAMPLES[language]
    before = kernel.run(sample.ten).values
    for magic in ("", "%trace\n", "%profile\n"):
        stopped = kernel.interrupt_while(f"{magic}{sample.five}\n{sample.endless}")
        assert stopped.reply["ename"] == "KeyboardInterrupt"
        assert kernel.run("").values == before


@pytest.mark.parametrize(
    "code", ["9lO", "&{7!}", "20000l 9+i", "&{3000000K§{7*251n}QI}", "&{7lE^}"]
)
def test_an_interrupt_reaches_inside_one_long_instruction(kernel_named, code):
    assert kernel_named("milkyway").interrupt_while(code).reply["ename"] == "KeyboardInterrupt"


def test_interrupts_at_any_moment_leave_each_cell_whole_or_undone(fresh_kernel):
    kernel, succeeded = fresh_kernel("milkyway"), 0
    kernel.run("")
    for round in range(150):
        request = kernel.start("1+!")
        time.sleep(round % 30 / 10_000)
        kernel.client.control_channel.send(kernel.client.session.msg("interrupt_request", {}))
        kernel.client.get_control_msg(timeout=PATIENCE)  # or it could land in a later cell
        succeeded += kernel.finish(request).ok
    assert kernel.run("").values[0] == str(succeeded)


def test_text_without_a_newline_shows_while_the_loop_runs(kernel_named):
    kernel = kernel_named("staxromana")
    request = kernel.start("LXV' I{}")
    assert kernel.until(lambda m: m["msg_type"] == "stream")[-1]["content"]["text"] == "A"
    kernel.manager.interrupt_kernel()
    assert not kernel.finish(request).ok


def test_a_flood_keeps_its_start_and_end(kernel_named):
    outcome = kernel_named("milkyway").run('%{900000£!^}"last"!')
    whole = "".join(f"{number}\n" for number in range(900_000)) + "last\n"
    left_out = f"\n[… {len(whole) - START_KEPT - END_KEPT:,} characters of output left out …]\n"
    assert outcome.stdout == whole[:START_KEPT] + left_out + whole[-END_KEPT:]
    assert len(outcome.of("stream")) < 100


def test_a_lone_surrogate_gets_a_reply(kernel_named):
    kernel = kernel_named("milkyway")
    assert kernel.run(r'"\ud800\udc80"!').stdout == "\ufffd\ufffd\n"
    session = kernel.client.session
    usual, session.pack = session.pack, lambda part: json.dumps(part, default=str).encode()
    try:
        assert kernel.run("\ud800").reply["ename"] == "SyntaxError"
    finally:
        session.pack = usual


@pytest.mark.parametrize("place", ["write", "parse", "instruction"])
def test_our_own_fault_is_reported_as_ours(place):
    def broken(*arguments):
        raise KeyError("oops")

    language, console = find_language("milkyway"), Console(broken if place == "write" else print)
    workbench = Workbench(language)
    workbench.run("7", console)
    manual = language.dialects["manual"]
    workbench.session.language = {
        "write": language,
        "parse": language._replace(parse=broken),
        "instruction": language._replace(
            dialects={"manual": {**manual, "!": manual["!"]._replace(function=broken)}}
        ),
    }[place]
    error = workbench.run("8!", console).result.error
    assert error.name == "InternalError" and "our fault" in str(error)
    assert workbench.session.stack == ("", 0, 7)


@pytest.mark.slow
def test_many_cells_leave_memory_flat(fresh_kernel):
    kernel = fresh_kernel("milkyway")

    def memory_after(cells):
        for number in range(cells):
            assert kernel.run("I 20000K", cell_id=f"cell {number}").ok
        return kernel.process.memory_info().rss

    early = memory_after(300)
    assert memory_after(1700) < early * 1.1
    assert len(kernel.request("comm_info")["comms"]) < 10


RUNAWAYS = {
    "staxromana": ["I{d}", "I{?}"],
    "milkyway": [
        "12lK", "99ll", "15KN", '"a"&{:+}', "&{6lK}", "%{6l£J}!", "&{:2Ω}", "2&{:*}", "9lE", "9lL",
        "[1]&{:+}", '"ab"12l*', "[1]99l*", "9l 9lh", "5l1-l&{:1+}", "6lK&{:=}", "&{:}", "&{6lKH}",
        '"a"7l*&{:H}', "6lK§{6lK}", "6lK§{:::::::::::}", "[1,2]&{:+F}", "[1]&{BC}", "&{7lKC}",
        "7lKB", "3000KN", "&{?{&{:}__}}",
    ],
    "gillian": [
        '"p$"p$', "1MMMMP", "1MMMR", "1 1MMM.", "1MMMMm}", '"a"MMM', "9MRp*", "1MMMM{1", "1 1M{2.",
        "1M{1MMRA", '"p1{p$"p$', "1 2. 1M{p+", '"a"MM1M.',
    ],
    "cartinatext": [
        "a:\npush 1\npush 1\neqJump a", "arr x\na:\narr.append x y\npush 1\neqJump a",
    ],
}  # fmt: skip


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap another process's memory")
@pytest.mark.slow
def test_runaway_programs_end_and_roll_back_under_a_memory_cap(fresh_kernel, language):
    kernel = fresh_kernel(language)
    before = kernel.run(SAMPLES[language].ten).values
    for code in RUNAWAYS[language]:
        # For each program afresh: the allocator gives memory back, but may keep its addresses.
        cap = kernel.process.memory_info().vms + (1_300 << 20)
        resource.prlimit(kernel.process.pid, resource.RLIMIT_AS, (cap, resource.RLIM_INFINITY))
        outcome = kernel.run(code)
        assert (code, outcome.reply.get("ename")) == (code, "LimitExceeded")
        assert "%limit" in outcome.error, code
        assert kernel.process.memory_info().rss < 500 << 20, code
        assert kernel.run("").values == before


@pytest.mark.parametrize("dropping", ["%reset", "^"])
def test_undo_gives_way_before_a_cell_fails_for_memory(fresh_kernel, dropping):
    kernel = fresh_kernel("milkyway")
    assert kernel.run("%limit memory 150\n2500000K").ok and kernel.run(dropping).ok
    again = kernel.run("2500000Ky")
    assert again.values[0] == "2500000" and "To make room" in again.text
    assert kernel.run("%undo").values == ["0", '""']
    assert "nothing to undo" in kernel.run("%undo").text
    assert "MB of memory" in kernel.run("2500000K 2500000K").error


def test_a_kernel_starts_without_what_few_cells_need():
    script = "import sys, esokernel.kernel.app, esokernel.kernel.base; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    parts = ["engine.compiler", "insight.search", "insight.trace", "kernel.debugger"]
    assert "esokernel.workbench.bench" in loaded
    assert [part for part in parts if f"esokernel.{part}" in loaded] == []
    assert "ipywidgets" not in loaded.split()
