"""Code generation for one loop: the guards on the way in, and then the loop itself."""

from esokernel.engine.bytecode import steps
from esokernel.engine.bytecode.steps import Apply
from esokernel.engine.compiler.code import CompiledLoop, Effort, Exit, Names, Suite, defined
from esokernel.engine.compiler.context import Context
from esokernel.engine.compiler.control import Walker
from esokernel.engine.compiler.feedback import MOST_SLOTS, EntryState
from esokernel.engine.compiler.path import CodePath
from esokernel.engine.compiler.statements import Statements
from esokernel.engine.kinds import ANY, Kind


def compile_loop(head: int, context: Context, every_value: Kind, effort: Effort) -> CompiledLoop:
    """Raises CannotCompile or TooCostly."""
    module, names = Suite(effort), Names()
    function = module.open("def loop(machine, held)")
    growth = sum(map(_most_growth, context.flow.body(head)))
    function.add("stack, variables, arrays = machine.stack, machine.variables, machine.arrays")
    function.add("budget, room = machine.budget, 0")
    function.add(f"safe_depth = machine.safe_depth({growth})")
    path = CodePath(function.draft(), names, every_value, context.flow.prints(head))
    statements, entry = Statements(context), context.feedback.note_entry(head, context.machine)
    path.leave_if_stack_is_deep(head)
    if isinstance(context.flow.steps[head], steps.NextRound):
        statements.adopt_running_loop(head, entry.iterator, path)
    _load_entry(head, entry, path, statements)
    Walker(context, statements, head).loop(head, path, None)
    for name, code in names.prologue.items():
        function.add(f"{name} = {code}")
    function.take(path.suite)
    return defined(module, names)


def _load_entry(head: int, entry: EntryState, path: CodePath, statements: Statements) -> None:
    depth = len(entry.slots)
    path.leave_if(
        f"len(stack) {'!=' if entry.whole_stack else '<'} {depth}", head, Exit.ENTRY_REFUSED
    )
    path.pop_into_slots(depth)
    path.holds_whole_stack = entry.whole_stack
    for name in entry.variables:
        key = path.names.constant(name)
        cell = statements.variable_cells[name] = f"variables[{key}]"
        path.cells[cell] = path.assign(f"variables.get({key})", ANY)
    seen = [*entry.slots, *entry.variables.values()]
    path.require([*zip(path.places().values(), seen, strict=True)], head, Exit.ENTRY_REFUSED)


def _most_growth(step: steps.Step) -> int:
    if not isinstance(step, Apply):
        return 1
    is_unknown = step.instruction.rearranges or step.instruction.special_case
    return MOST_SLOTS if is_unknown else step.instruction.results
