import pytest

from tests.samples import SAMPLES


class Debugging:
    def __init__(self, kernel, code, line):
        self.kernel = kernel
        for command in ("initialize", "attach", "configurationDone"):
            assert kernel.debug(command)["success"]
        self.path = kernel.debug("dumpCell", code=code)["body"]["sourcePath"]
        self.break_at(line)
        self.request = kernel.start(code)
        self.wait()

    def break_at(self, *lines):
        breakpoints = [{"line": line} for line in lines]
        self.kernel.debug("setBreakpoints", source={"path": self.path}, breakpoints=breakpoints)

    def wait(self):
        self.kernel.until(lambda message: message["content"].get("event") == "stopped")

    def step(self, command):
        self.kernel.debug(command)
        self.wait()
        return self.frames()[0]

    def frames(self):
        frames = self.kernel.debug("stackTrace")["body"]["stackFrames"]
        return [(frame["line"], frame["column"]) for frame in frames]

    def variables(self):
        (scope,) = self.kernel.debug("scopes", frameId=1)["body"]["scopes"]
        found = self.kernel.debug("variables", variablesReference=scope["variablesReference"])
        return {variable["name"]: variable["value"] for variable in found["body"]["variables"]}

    def finish(self, command="disconnect"):
        self.kernel.debug(command)
        return self.kernel.finish(self.request)


def test_a_breakpoint_in_a_loop_stops_each_round(fresh_kernel, language):
    debugging = Debugging(fresh_kernel(language), SAMPLES[language].loop, 3)
    assert debugging.frames() == [(3, 1), (2, 1)]
    tops = [debugging.variables()["top"]]
    for _ in range(2):
        assert debugging.step("continue") == (3, 1)
        tops.append(debugging.variables()["top"])
    assert (
        tops
        == {
            "staxromana": ["III (3)", "II (2)", "I (1)"],
            "milkyway": ["3", "2", "1"],
            "cartinatext": ["'3'", "2.0", "1.0"],
            "gillian": ["7", "8", "9"],
        }[language]
    )
    assert debugging.finish("continue").ok


def test_stepping_in_and_out(fresh_kernel, language):
    code = f"{SAMPLES[language].loop}\n{SAMPLES[language].ten}"
    debugging = Debugging(fresh_kernel(language), code, 3)
    debugging.break_at()
    assert debugging.step("stepIn") == ((4, 1) if language == "cartinatext" else (3, 3))
    assert debugging.step("stepOut") == (code.count("\n") + 1, 1)
    assert debugging.finish().values[0] == SAMPLES[language].shown[10]


@pytest.mark.parametrize(
    ("command", "places"), [("next", [2, 6, 10, 11]), ("stepIn", [2, 3, 4, 2, 6, 10, 10, 11])]
)
def test_stepping_over_passes_loops_and_strings(fresh_kernel, command, places):
    debugging = Debugging(fresh_kernel("gillian"), '1{AA}"A" $7', 1)
    debugging.break_at()
    assert [debugging.step(command)[1] for _ in places] == places


def test_an_interrupt_while_paused_rolls_back(fresh_kernel):
    kernel = fresh_kernel("cartinatext")
    debugging = Debugging(kernel, "push 1\nsetVar x\npush 2\npush 3", 4)
    assert debugging.variables() == {"top": "'2'", "x": "'1'"}
    kernel.manager.interrupt_kernel()
    assert kernel.finish(debugging.request).reply["ename"] == "KeyboardInterrupt"
    assert kernel.debug("debugInfo")["body"]["stoppedThreads"] == []
    assert kernel.run("").text == "The stack is empty."


def test_an_unknown_request_is_refused(kernel_named):
    assert kernel_named("gillian").debug("disassemble")["success"] is False


def test_the_debugger_counts_as_started_from_the_first_request(fresh_kernel):
    kernel, started = fresh_kernel("gillian"), []
    for command in ("threads", "initialize", "attach", "disconnect"):
        kernel.debug(command)
        started.append(kernel.debug("debugInfo")["body"]["isStarted"])
    assert started == [False, True, True, False]


@pytest.mark.parametrize(
    ("code", "line", "moves_to"),
    [
        ("1\n\n` a note\n2", 2, 4),
        ("%reset\n1", 1, 2),
        ("1\n2\n", 3, None),
        ("1", 9, None),
        ("%trace\n1", 2, None),
        ("?{", 1, None),
    ],
)
def test_a_breakpoint_is_moved_or_said_not_to_hold(kernel_named, code, line, moves_to):
    kernel = kernel_named("milkyway")
    source = {"path": kernel.debug("dumpCell", code=code)["body"]["sourcePath"]}
    reply = kernel.debug("setBreakpoints", source=source, breakpoints=[{"line": line}])
    (placed,) = reply["body"]["breakpoints"]
    assert (placed["verified"], placed["line"]) == (bool(moves_to), moves_to or line)
    assert placed["verified"] or placed["message"]


def test_lines_are_those_of_the_cell_after_a_load(fresh_kernel, tmp_path):
    (tmp_path / "a.gil").write_text("1\n2\n3\n4")
    debugging = Debugging(fresh_kernel("gillian", cwd=tmp_path), "%load a.gil\n5\n6", 3)
    assert (debugging.frames(), debugging.variables()["top"]) == ([(3, 1)], "5")


def test_evaluate_works_on_a_copy(fresh_kernel):
    kernel = fresh_kernel("staxromana")
    debugging = Debugging(kernel, "X V\nI", 2)
    assert kernel.debug("evaluate", expression="+")["body"]["result"] == "[XV]"
    for expression, says in (("+++", "StackUnderflow"), ("{}", "still running")):
        assert says in kernel.debug("evaluate", expression=expression)["message"]
    assert debugging.finish().values == ["I", "V", "X"]
