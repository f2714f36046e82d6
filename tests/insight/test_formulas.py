"""A formula, worked out on random values, equals what the code leaves."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from esokernel import Session
from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.lowering import loop_ends
from esokernel.engine.errors import ProgramError
from esokernel.engine.input import Input
from esokernel.engine.limits import Budget, spending
from esokernel.engine.machine import HALT, Machine, top_values
from esokernel.engine.nodes import Call
from esokernel.engine.origins.dataflow import reads_input
from esokernel.insight.formulas import terms
from esokernel.insight.formulas.analysis import ELEMENT, INDEX, ITEM, analyse
from esokernel.insight.formulas.explanation import explanation, steps_of
from esokernel.languages import find_language
from tests.bounded import SMALL
from tests.programs import GENERATORS, statements, tangled_cartinatext

ANYTHING = object()
PIECES = {
    "staxromana": "d,?,;,$,.,:,:,r,_,+,*,/,%,=,!,<,>,¬,&,|,S,#,V,II,(d),($),{I-},[.I¬]",
    "milkyway": ":,;,^,<,>,>,3≤,2≥,1|,2Ω,2ß,=,J,I,+,-,*,n,m,h,a,b,e,g,2,R,¢,y,0#,?{<_+_;},"
    "?{:+_1+_¡},%{2£+},%{2£>•},2K§{:*},?{2n_>_>}",
    "gillian": 'p,2P,4P,+,*,A,@,I,3,2.,"p*"E,"+"$,"1p"E,2"_+"F,2{_+},2m#A},2{p},$',
    "cartinatext": "dupe,swap,pop,add,sub,mul,div,==,<,>=,push 2,read,setVar x,setVar y,"
    "pushVar x,pushVar y,var y,display,top",
}


def strict_session(name, dialect):
    """A formula has no value where an operand is of the wrong type, so that must be an error."""
    language = find_language(name)
    strict = {g: i._replace(drops_mismatch=False) for g, i in language.dialects[dialect].items()}
    return Session(language._replace(dialects={"manual": strict}), "manual")


class Check:
    """Runs the steps, and compares the stack with its formulas after each."""

    def __init__(self, session, code, rng, counts):
        self.language, self.code, self.counts = session.language, code, counts
        self.program = steps_of(session, session.parse(code))
        self.found, self.readings = analyse(self.program), {}
        self.number = number = float if self.language.name in ("gillian", "cartinatext") else int
        depth = len(self.found.scope.parameters) + rng.choice([0, 0, 1, 2, 5])
        self.machine = self.machine_with(number(rng.randrange(7)) for _ in range(depth))
        self.machine.variables = {name: float(rng.randrange(9)) for name in "xy"}

    def machine_with(self, stack):
        return Machine(stack, Input(f"{n % 5}\n" for n in range(99)), len, Budget(SMALL))

    def run(self):
        found, machine, ends = self.found, self.machine, loop_ends(self.program)
        last = {s.span: s for s in self.program if s.visible and type(s) is not steps.EndLoop}
        self.scopes, position = [], 0
        self.begin(found.scope, range(-1, len(self.program) + 2))
        for _ in range(200):
            self.scopes = [each for each in self.scopes if position in each[0]]
            if position >= len(self.program):
                return self.compare(found.end)
            step = self.program[position]
            if position in ends and (round := self.round_at(position, ends)):
                if self.scopes[-1][0].start == position:
                    self.compare(round.end)
                    self.scopes.pop()
                if not self.begin(round.scope, range(position, ends[position])):
                    return None
            elif position in ends:
                return None
            try:
                target = step.run(machine)
            except steps.Transfer as transfer:
                if transfer.args[0] is not HALT:
                    return None
                machine.halt()
                position = len(self.program) + 1
                continue
            assert step.span not in found.failures or last[step.span] is not step, self.code
            if isinstance(step, steps.CallStep) and reads_input(step.instruction):
                self.note_reading(step)
            has_left = isinstance(step, steps.NextRound) and target is not None
            if last.get(step.span) is step and step.span in found.after and not has_left:
                self.compare(found.after[step.span])
            position = position + 1 if target is None else target
        return None

    def round_at(self, position, ends):
        """A string that is run in place may have several loops, of which one is shown."""
        span = self.program[position].span
        is_alone = sum(self.program[head].span == span for head in ends) == 1
        return is_alone and self.found.rounds.get(span)

    def note_reading(self, step):
        known = self.found.after.get(step.span)
        if known and known.stack.top and isinstance(known.stack.top[-1], terms.Reading):
            self.readings[known.stack.top[-1]] = self.machine.stack[-1]

    def begin(self, scope, positions):
        """Returns whether the scope has been given all that it needs."""
        machine = self.machine
        values = top_values(machine.stack, len(scope.parameters))[::-1]
        bound = dict(zip(scope.parameters, values, strict=False))
        self.scopes.append((positions, scope, bound, dict(machine.variables), list(machine.stack)))
        return len(values) == len(scope.parameters)

    def value(self, formula):
        _, _, bound, variables, _ = self.scopes[-1]
        match formula:
            case terms.Parameter():
                return bound[formula]
            case terms.Constant(value):
                return value
            case terms.Variable(name):
                return variables[name]
            case terms.Reading():
                return self.readings[formula]
            case terms.Choice(condition, then, otherwise):
                holds = self.value(condition)
                return holds if holds is ANYTHING else self.value(then if holds else otherwise)
            case terms.Application(instruction, operands, result):
                return self.applied(instruction, list(map(self.value, operands)), result)
        if formula is ITEM:
            return self.machine.loops[-1].element
        if formula not in (ELEMENT, INDEX):
            return ANYTHING
        value = getattr(self.machine.innermost_loop(), formula.text)
        return self.number(value) if type(value) is int else value

    def applied(self, instruction, operands, result):
        if any(operand is ANYTHING for operand in operands) or instruction.name == "time":
            return ANYTHING
        if instruction.reads:
            return instruction.function(*operands)
        machine = self.machine_with(operands)
        steps.Apply(Call(None, instruction)).run(machine)
        return machine.stack[result - max(instruction.results, 1)]

    def written(self, value):
        return "".join(self.language.write(value, None))

    def compare(self, known):
        assert known, self.code
        _, scope, _, _, start = self.scopes[-1]
        stack, real = known.stack, list(self.machine.stack)
        pairs = [
            *zip(reversed(stack.top), reversed(real), strict=False),
            *zip(stack.bottom, real, strict=False),
            *((formula, self.machine.variables.get(n)) for n, formula in known.variables.items()),
        ]
        if not stack.rest:
            beneath = start[: len(start) - stack.drawn] if stack.anchor is scope else []
            assert len(real) == len(stack.bottom) + len(beneath) + len(stack.top), self.code
            pairs += zip(map(terms.Constant, beneath), real[len(stack.bottom) :], strict=False)
        assert all(formula is terms.UNKNOWN for formula in stack.top[: -len(real) or None]) or (
            len(stack.top) <= len(real)
        ), self.code
        for formula, actual in pairs:
            try:
                expected = self.value(formula)
            except ProgramError as error:
                pytest.fail(f"{self.code}: a formula {error.message}")
            if expected is not ANYTHING:
                assert self.written(expected) == self.written(actual), self.code
                self.counts[type(formula)] += 1


def programs(language, seed):
    rng, joint = random.Random(seed), "\n" if language == "cartinatext" else " "
    yield joint.join(statements(language, seed)).removeprefix("I " * (seed % 2))
    for _ in range(6):
        yield joint.join(rng.choices(PIECES[language].split(","), k=rng.randint(2, 9)))
    if language == "cartinatext":
        yield tangled_cartinatext(rng)


@pytest.mark.parametrize("dialect", ["manual", "original"])
@pytest.mark.parametrize("language", GENERATORS)
@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 70), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_formulas_equal_what_the_code_leaves(language, dialect, seeds):
    session, counts = strict_session(language, dialect), Counter()
    for seed in seeds:
        for code in programs(language, seed):
            with spending(Budget(SMALL)), suppress(ProgramError, ArithmeticError):
                Check(session, code, random.Random(seed), counts).run()
    assert min(counts[terms.Application], counts[terms.Parameter]) > 50


@pytest.mark.parametrize("dialect", ["manual", "original"])
def test_what_is_written_reads_as_python_would_read_it(dialect):
    compared = 0
    for seed in range(150):
        rng, session = random.Random(seed), Session("milkyway", dialect, SMALL)
        code = " ".join(rng.choices([*"+-*/nm+-*ef:;2", "3≤", "2n h"], k=rng.randint(2, 14)))
        shown = explanation(session, session.parse(code))
        taken, left = shown.effect.split("--", 1)
        names = {name: rng.randint(1, 9) for name in taken.split()}
        if (result := session.run(f"I {' '.join(map(str, names.values()))} {code}")).error:
            continue
        for definition in [*(x for line in shown.lines for x in line.formulas), *shown.definitions]:
            exec(definition, names)
        texts = left.strip().split("  " if "  " in left else None)
        texts = [left.strip()] if len(result.stack) == 1 else texts
        assert [eval(text, names) for text in texts] == list(result.stack), code
        compared += 1
    assert compared > 100
