"""A plain, slow tracker of origins, for the real one to be compared with.

It keeps an origin beside every value at every step. What each instruction moves is written out
here by its name, and is not taken from its definition.
"""

from contextlib import suppress

from esokernel.engine.bytecode import steps
from esokernel.engine.errors import ProgramError
from esokernel.engine.hooks import Driver
from esokernel.engine.source import Span
from tests.bounded import TooLong

BEFORE = 0  # the origin of a value that the run did not make
UNCLEAR = None

# Each takes the origins, and the top value as it was.
MOVES = {
    "duplicate": lambda s, n: s + s[-1:],
    "duplicate two": lambda s, n: s + s[-2:],
    "swap": lambda s, n: [*s[:-2], s[-1], s[-2]],
    "drop": lambda s, n: s[:-1],
    "nothing": lambda s, n: s,
    "clear": lambda s, n: [],
    "sink": lambda s, n: s[-1:] + s[:-1],
    "rotate right": lambda s, n: s[-1:] + s[:-1],
    "rotate left": lambda s, n: s[1:] + s[:1],
    "lift": lambda s, n: s[: -n - 1] + s[-n:-1] + s[-n - 1 : -n] if n else s[:-1],
    "remove": lambda s, n: [x for i, x in enumerate(s[:-1]) if i != n % (len(s) - 1)],
    "print stack": lambda s, n: s,
    "print at": lambda s, n: s[:-1],
}
GLYPHS = {
    (";", "bury"): lambda s, n: [*s[:-3], s[-1], *s[-3:-1]],
    ("≥", "bury"): lambda s, n: s[: -n - 1] + s[-2:-1] + s[-n - 1 : -2] if n else s[:-1],
    ("r", "reverse"): lambda s, n: s[::-1],
}
MAKE_ONE_FROM_MANY = ("sum", "product", "pack all", "pack list", "pack tuple", "root")


class SlowTracker(Driver):
    """`stacks[n]` and `variables[n]` have the origins after step n, and `took[n]` what it took."""

    def __init__(self, job, most_steps=300):
        self._most_steps, self._of = most_steps, {}
        self.stacks, self.variables, self.took, self.sites = [], [], [[]], {0: Span(0, 0)}
        self.left = []  # at the end, if the run gets there
        with suppress(ProgramError, TooLong):
            job.run(self)
            self.left = self._origins(self._in_use)

    def _origins(self, container):
        return self._of.setdefault(id(container), (container, []))[1]

    def start(self, program, machine):
        self._origins(machine.stack)[:] = [BEFORE] * len(machine.stack)
        self._names, self._loops = dict.fromkeys(machine.variables, BEFORE), {}
        self._in_use = machine.stack
        if not self.stacks:
            self._note(machine)

    def before(self, step, site, machine):
        pass

    def after(self, step, site, machine):
        if machine.halted:
            for probe in self._probes[::-1]:
                self._undo(probe)
        self._in_use = machine.stack
        self._note(machine)

    def _note(self, machine):
        assert len(self._origins(machine.stack)) == len(machine.stack)
        self.stacks.append(list(self._origins(machine.stack)))
        self.variables.append(dict(self._names))
        if len(self.stacks) > self._most_steps:
            raise TooLong

    def _undo(self, probe):
        self._origins(probe.stack)[:] = self._origins(probe)

    def drive(self, machine):
        if self._in_use is not machine.stack:  # a string with a stack of its own has ended
            self._origins(machine.stack).extend(self._origins(self._in_use))
        program, position = machine.program.steps, machine.position
        while position < len(program):
            machine.position, step = position, program[position]
            target = self._run(step, machine, len(self.stacks))
            self._in_use = machine.stack
            if step.visible:
                self._note(machine)
            position = position + 1 if target is None else target

    def _run(self, step, machine, number):
        origins, values = self._origins(machine.stack), list(machine.stack)
        loop, self._probes = machine.loops[-1] if machine.loops else None, list(machine.probes)
        if step.visible:
            self.took[number:], self.sites[number] = [[]], machine.site()
        try:
            target = step.run(machine)
        except steps.Transfer:
            self._call(step, machine, origins, values, number)
            raise
        match step:
            case steps.PushValue():
                origins.append(number)
            case steps.BeginProbe():
                self._origins(machine.probes[-1])[:] = origins
            case steps.EndProbe():
                answer = origins[-1]
                self._undo(self._probes[-1])
                origins.append(answer)
            case steps.BeginLoop():
                source = (origins[-1] if origins else UNCLEAR, UNCLEAR)
                del origins[len(origins) - (not step.instruction.keeps and bool(origins)) :]
                self._loops[machine.loops[-1]] = source
            case steps.NextRound():
                self.took[number] = [self._loops[loop][0]]
                if target is None:
                    self._loops[loop] = self._loops[loop][0], number
                    origins += [number] * step.pushes
            case steps.GatherOne():
                self._origins(loop).append(origins.pop() if origins else UNCLEAR)
            case steps.GatherAll():
                self._origins(loop).extend(origins)
                origins.clear()
            case steps.EndLoop() if step.gathers:
                self.took[number] = list(self._origins(loop))
                self._origins(machine.stack).append(number)
            case steps.CallStep():
                self._call(step, machine, origins, values, number)
        return target

    def _call(self, step, machine, origins, values, number):
        instruction, depth = step.instruction, len(machine.stack)
        name, count, top = instruction.name, instruction.operands, values[-1] if values else 0.0
        self.took[number] = origins[max(len(origins) - count, 0) :] if count else []
        if len(origins) < count:
            origins[:0] = [number] * (count - len(origins)) * (instruction.padding is not None)
            if instruction.skips_if_short:
                return
        rest = origins[: len(origins) - count]
        if move := MOVES.get(name) or GLYPHS.get((instruction.glyph, name)):
            is_mismatch = instruction.glyph in "≤≥" and type(top) is not int
            origins[:] = rest if is_mismatch else move(origins, top)
        elif name == "duplicate many":
            copies = ([number] * int(top) + rest)[len(rest) :]
            origins[:] = rest + copies
        elif name == "loop string":
            origins.pop()
        elif name == "store":
            self._names[step.argument] = origins.pop()
        elif name == "declare":
            self._names[step.argument] = UNCLEAR
        elif name == "load":
            origins.append(self._names[step.argument])
        elif name == "element":
            loop = next(o for o in reversed(machine.loops) if o.outer_stack is None)
            origins.append(self._loops[loop][1])
        elif instruction.edits_stack:
            is_same = count and depth == len(values) and machine.stack[-1] is top
            kept = rest[: depth - 1] if name in MAKE_ONE_FROM_MANY else rest[:depth]
            self.took[number] = origins[len(kept) :]
            origins[:] = kept + [UNCLEAR if is_same else number] * (depth - len(kept))
        elif not instruction.keeps:
            origins[:] = rest + [number] * (depth - len(rest))
