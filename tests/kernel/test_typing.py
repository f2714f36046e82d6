import pytest

from tests.samples import SAMPLES


def inspected(kernel, code, cursor=None):
    reply = kernel.request("inspect", code=code, cursor_pos=len(code) if cursor is None else cursor)
    return reply["data"].get("text/plain")


def completed(kernel, code):
    reply = kernel.request("complete", code=code, cursor_pos=len(code))
    return [code[: reply["cursor_start"]] + match for match in reply["matches"]]


def test_inspecting_an_instruction(kernel, language):
    text = inspected(kernel, SAMPLES[language].add)
    assert "add   ( a b -- a+b )" in text and "Example:" in text and "%dialect" not in text
    assert "With %dialect original" in inspected(kernel, SAMPLES[language].differs)
    assert "player" in inspected(kernel, "%trace")
    assert inspected(kernel, " ") is None


@pytest.mark.parametrize(
    ("language", "code", "cursor", "says"),
    [
        ("staxromana", "I MCMXCIV", 4, "MCMXCIV = 1994"),
        ("staxromana", "I{(I)}", 5, "while"),
        ("milkyway", "?{1_%{2£}_}", 10, "if"),
        ("milkyway", '"a+b"', 2, "string"),
        ("cartinatext", "pop\nsetVar add", 12, "store"),
    ],
)
def test_inspecting_other_things(kernel, code, cursor, says):
    assert says in inspected(kernel, code, cursor).splitlines()[0]


def test_completing_magics_and_glyphs(kernel, language):
    name, glyph = SAMPLES[language].swap
    assert completed(kernel, "%reset\n%tr") == ["%reset\n%trace"]
    assert completed(kernel, "%dialect o") == ["%dialect original"]
    assert completed(kernel, f"\\{name}") == [glyph]


@pytest.mark.parametrize(
    ("language", "typed", "becomes"),
    [
        ("staxromana", "I\\not", ["I¬"]),
        ("staxromana", "X 1994", ["X MCMXCIV"]),
        ("staxromana", "4000", []),
        ("milkyway", "2\\omega", ["2Ω"]),
        ("milkyway", "\\pou", ["£"]),
        ("milkyway", "\\rotate", ["\\rotateleft", "\\rotateright"]),
        ("cartinatext", "pus", ["push", "pushVar"]),
        ("cartinatext", "loop:\neqJump l", ["loop:\neqJump loop"]),
        ("cartinatext", "var total\npushVar t", ["var total\npushVar total"]),
    ],
)
def test_completing(kernel, typed, becomes):
    assert completed(kernel, typed) == becomes


def test_completing_a_name_from_an_earlier_cell(kernel_named):
    kernel = kernel_named("cartinatext")
    kernel.run("arr primes")
    assert completed(kernel, "getArr p") == ["getArr primes"]


def test_is_complete(kernel, language):
    sample = SAMPLES[language]
    statuses = [
        kernel.request("is_complete", code=code)["status"]
        for code in (sample.loop, sample.unfinished, "%trace", "€")
    ]
    assert statuses == ["complete", "incomplete", "incomplete", "invalid"]


def test_inspecting_shows_the_stack_at_the_cursor(kernel, language):
    sample = SAMPLES[language]
    before = kernel.run(sample.ten).values
    code = f"{sample.five}\n{sample.add}\n{sample.endless}"
    line = kernel.stack_at(code, len(sample.five))
    assert line.startswith("Stack at the cursor: [")
    assert line.endswith(f"{sample.shown[10]}, {sample.shown[5]}]")
    outcome = kernel.finish(kernel.send("inspect_request", {"code": code, "cursor_pos": len(code)}))
    assert "gave up" in outcome.reply["data"]["text/plain"]
    assert {message["msg_type"] for message in outcome.messages} == {"status"}
    assert kernel.run("").values == before


@pytest.mark.parametrize(
    ("code", "status"),
    [("%test => 1", "incomplete"), ("%test => 1\n", "complete"), ("%save a.mwg", "incomplete")],
)
def test_a_console_waits_for_the_code_below_a_magic(kernel_named, code, status):
    assert kernel_named("milkyway").request("is_complete", code=code)["status"] == status
