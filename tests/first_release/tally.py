from esokernel.engine import kinds
from esokernel.engine.errors import InvalidSyntax
from esokernel.engine.grammar import SPACE, Grammar, Rule, check_nesting
from esokernel.engine.instructions import TRUTH, Form, Group, instruction_sets
from esokernel.engine.language import Language
from esokernel.engine.nodes import Call, Mark, Push, While

basics = Group("Basics", "operator")
NUMBER = kinds.FLOAT


@basics(
    "-", "subtract", "a b -- a-b", ("7 3-", "4"), fast=[Form((NUMBER, NUMBER), "{a} - {b}", NUMBER)]
)
def subtract(a, b):
    """Subtract the top value from the one below it."""
    return a - b


@basics("d", "duplicate", "a -- a a", ("7d", "7 7"), access="shuffle")
def duplicate(a):
    """Copy the top value."""
    return a, a


@basics("p", "print", "a --", ("7p", "", "7\n"), access="effect")
def print_top(machine, a):
    """Pop a value, and print it."""
    machine.write(f"{a:g}\n")


@basics("[", "while", "a -- a", ("3[1-]", "0"), tail="body]", keeps=True, fast=TRUTH)
def is_true(a):
    """Run the body for as long as the top is not 0."""
    return int(a != 0)


RULES = [
    SPACE,
    Rule("number", "[0-9]+"),
    Rule("instruction", r"[-dp\[]"),
    Rule("punctuation", r"\]"),
]
GRAMMAR = Grammar({"root": RULES})


def parse(source, span, instructions):
    nodes, open_loops = [], []
    for kind, text, place in GRAMMAR.code_tokens(source, span):
        if kind == "number":
            nodes.append(Push(place, float(text)))
        elif text == "[":
            open_loops.append((Call(place, instructions[text]), nodes))
            check_nesting(len(open_loops), place)
            nodes = []
        elif kind == "instruction":
            nodes.append(Call(place, instructions[text]))
        elif open_loops:
            test, outer = open_loops.pop()
            outer.append(While(test, test, nodes, marks=[Mark(place, "go back to the test")]))
            nodes = outer
        else:
            raise InvalidSyntax("this ] closes nothing", place)
    if open_loops:
        raise InvalidSyntax("this [ is never closed", open_loops[-1][0].span, incomplete=True)
    return nodes


LANGUAGE = Language(
    name="tally",
    title="Tally",
    extension=".tally",
    dialects=instruction_sets([basics]),
    grammar=GRAMMAR,
    parse=parse,
    write=lambda value, room: [f"{value:g}"],
    type_name=lambda value: "number",
    every_value=NUMBER,
)
