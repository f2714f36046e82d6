import pytest

import esokernel


@pytest.mark.parametrize(
    ("language", "code", "name", "underlined", "says"),
    [
        ("staxromana", "X IIII", "SyntaxError", "IIII", "Did you mean IV"),
        ("staxromana", "X 12", "SyntaxError", "12", "write XII"),
        ("staxromana", "X (I}", "SyntaxError", "}", "Did you mean )"),
        ("staxromana", "X + V", "StackUnderflow", "+", "needs 2 values, but the stack has 1"),
        ("staxromana", "I V -", "OutOfRange", "-", "gives -4"),
        ("staxromana", ",", "EndOfInput", ",", "end of the input"),
        ("milkyway", "1 “a”", "SyntaxError", "“", "curly quote"),
        ("milkyway", "1 &{2", "SyntaxError", "&{", "never closed"),
        ("milkyway", '1 "a"-', "TypeMismatch", "-", "subtract"),
        ("milkyway", "1 •", "OutsideLoop", "•", "no loop"),
        ("milkyway", "-5", "TypeMismatch", "-", "write 5k"),
        ("milkyway", "I -12", "StackUnderflow", "-", "write 12k"),
        ("milkyway", "1 3.5+", "SyntaxError", ".", "write [3.5]="),
        ("milkyway", ".25", "SyntaxError", ".", "write [0.25]="),
        ("gillian", "5 3-", "SyntaxError", "-", "no subtraction"),
        ("cartinatext", "push 1\nPush 2", "SyntaxError", "Push", "Did you mean push"),
        (
            "cartinatext",
            "again:\neqJump agian",
            "SyntaxError",
            "eqJump agian",
            "Did you mean again",
        ),
        ("cartinatext", "push 1\nsetVar sum\npushVar sun", "UnknownName", "pushVar sun", "sum?"),
        ("gillian", "1 ‘a’", "SyntaxError", "‘", "curly quote"),
        ("gillian", '1 "_"$', "OutsideLoop", "$", 'in the string "_"'),
    ],
)
def test_an_error_has_its_place_and_cause(language, code, name, underlined, says):
    error = esokernel.run(language, code).error
    assert (error.name, error.span.of(code)) == (name, underlined)
    assert says in str(error)


def test_the_report_underlines_the_place():
    assert str(esokernel.run("staxromana", "X\n. V +").error).splitlines() == [
        "StackUnderflow: + (add) needs 2 values, but the stack has 1",
        "  line 2, column 5",
        "    . V +",
        "    ~   ^",
        "  A value was last taken off by . (drop) at line 2, column 1, which took X.",
        "  The stack was [V].",
    ]
