"""Each claim in a primer, as programs and what they print. None stands for an error."""

import pytest

import esokernel
from esokernel.insight.primer import primer
from esokernel.languages import find_language
from esokernel.session import Session

CLAIMS = {
    "staxromana": {
        "Numbers": {"X V+#": "XV\n\n", "I¬#": "nulla\n\n", "MMMCMXCIX I+": None, "x": None},
        "Text": {"LXV'": "A\n"},
        "Comments": {"`like this` X#": "X\n\n"},
        "Starting stack": {"~": "[]\n\n"},
        "Input": {(",#", "A"): "LXV\n\n", ("@~", "AB"): "[LXV,LXVI]\n\n"},
        "Output": {"X#": "X\n\n"},
        "At the end": {"X V": "\nFinal Memory: [X,V]\n", "": "\n"},
        "If": {"I(X)~": "[I,X]\n\n", "I¬(X)~": "[nulla]\n\n"},
        "Loops": {"III{d#I-}.": "III\nII\nI\n\n", "I¬{X#}.": "\n", "I¬[X#].": "X\n\n"},
    },
    "milkyway": {
        "Numbers": {"3 4+!": "7\n", "5k!": "-5\n", "7 2/!": "3.5\n", "0a!": "1\n"},
        "Text and lists": {'"a\\nb"!': "a\nb\n", '[1, -2.5, "c"]y!': "3\n", "(1, 2)!": "(1, 2)\n"},
        "Comments": {"1 ` like this\n!": "1\n"},
        "Starting stack": {"J!": '["", 0]\n', "IJ!": "[]\n"},
        "Input": {("¢¢+!", "3\n4"): "7\n", ("¢¢+!", "3\na"): "3a\n", ("'1+!", "41"): "42\n"},
        "Output": {"7!!": "7\n7\n"},
        "At the end": {"7": '""\n', "I7 8": "7\n", "I7 8!": "8\n", "I7@": ""},
        "If": {'I5?{3e_"big"_"small"}J!': '[5, "big"]\n', '2?{3e_"big"_"small"}!': "small\n"},
        "Loops": {"%{3£!}": "0\n1\n2\n", "2&{~1-!}": "1\n0\n", "[1,2]§{2*}!": "[2, 4]\n"},
    },
    "cartinatext": {
        "Numbers": {"push 5\ndisplay": "['5']\n", "push -2\npush 1.5\nadd\ntop": "-0.5\n"},
        "Text": {"push two words\ntop": "two words\n", 'push " a "\ntop': " a \n"},
        "Comments": {"~ like this\nprint a ~ b": "a ~ b\n"},
        "Starting stack": {"display": "[]\n", "pushVar x": None},
        "Input": {("read\ndisplay", "7"): "['7']\n"},
        "Output": {"push 5\ntop\ntop": "5\n5\n", "print Hi": "Hi\n"},
        "At the end": {"push 5": ""},
        "If": {
            "push 2\npush 2\n==\neqJump done\nprint no\ndone:": "",
            "push 2\npush 2\n<\neqJump done\nprint no\ndone:": "no\n",
            "push 0\nneqJump done\nprint no\ndone:": "",
        },
        "Loops": {"push 0\npush 1\nagain:\nprint x\neqJump again": "x\nx\n"},
    },
    "gillian": {
        "Numbers": {"3 4+": "7\n", "-1": None},
        "Text and lists": {'"a\\n"': "a\\n\n", "1 7 3.": "1\n[7 7 7]\n", "7 2.1+2*": "16\n16\n"},
        "Comments": {"1 `a`": None, "1 ~ a": None},
        "Starting stack": {"": "", "A": "1\n", "1 2{}": "1\n"},
        "Input": {("", "7"): ""},
        "Output": {"7": "7\n"},
        "At the end": {"1 2": "1\n2\n", "7 2.": "7\n7\n"},
        "If": {"0{7}": "", "1{7}": "7\n"},
        "Loops": {"3{_}": "0\n1\n2\n", "9 3m_p*}": "9\n[0 1 4]\n", "2{1{7}8": "7\n7\n8\n"},
    },
}


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_every_topic_is_true(language, dialect):
    assert list(primer(Session(language))) == list(CLAIMS[language])
    for claims in CLAIMS[language].values():
        for program, prints in claims.items():
            code, input = program if isinstance(program, tuple) else (program, "")
            if (language, dialect) == ("milkyway", "original") and "\n" in code:
                continue  # each line of a file is a program there
            result = esokernel.run(language, code, input, dialect)
            assert (None if result.error else result.stdout) == prints, code


def test_no_instruction_of_gillian_reads_or_prints():
    gillian = find_language("gillian")
    assert not any(i.side_effects for i in gillian.dialects["manual"].values())
    assert not gillian.grammar.comment


def test_the_reference_page_credits_the_same_author(language, pytestconfig):
    page = (pytestconfig.rootpath / f"docs/languages/{language}.md").read_text("utf-8")
    assert f"Its author is {find_language(language).author}:" in page
