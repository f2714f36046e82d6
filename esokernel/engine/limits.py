"""The bounds on one run, and the budget that enforces them before memory is allocated."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import perf_counter
from typing import NamedTuple, TypeVar

from esokernel.engine.errors import LimitExceeded, OutOfTime, did_you_mean
from esokernel.engine.memory import bytes_in_use
from esokernel.engine.source import Span

MEGABYTE = 1 << 20
BYTES_AN_ITEM = 40  # a pointer and the number it points to
BYTES_AN_OBJECT = 120  # a list, a tuple or a string, without its items
SECONDS_AN_ITEM = 4e-8  # to make or read one, inside a single call into C
BYTES_BETWEEN_POLLS = 16 * MEGABYTE
SECONDS_BETWEEN_POLLS = 0.002
BYTES_SAFE_TO_SKIP = 128 * MEGABYTE  # more than can be filled between two polls
# Compiled code takes what it makes from its room, which counts characters of up to four bytes.
LEAST_ROOM = 100_000
ROOM_AN_ITEM = BYTES_AN_ITEM // 4
ROOM_A_SEQUENCE = BYTES_AN_OBJECT // 4
# Integers of up to 1,024 bits are never measured, so a lower limit could not be kept.
LEAST_DIGITS = 400

Item = TypeVar("Item")


class Limits(NamedTuple):
    """How much a program may use."""

    source: int = 2_000_000
    nesting: int = 1_000
    calls: int = 10_000
    stack: int = 5_000_000
    size: int = 10_000_000
    depth: int = 200
    digits: int = 100_000
    memory: int = 750

    def with_setting(self, name: str, text: str) -> "Limits":
        """Change one limit, as a user typed it. Raises ValueError."""
        if name not in self._fields:
            hint = did_you_mean(name, self._fields, f"The limits are {', '.join(self._fields)}.")
            raise ValueError(f"there is no limit called {name!r}. {hint}")
        least = LEAST_DIGITS if name == "digits" else 1
        digits = text.replace(",", "").replace("_", "")
        if not (digits.isdecimal() and len(digits) <= 18 and int(digits) >= least):
            raise ValueError(f"the {name} limit takes a whole number from {least} up, not {text!r}")
        return self._replace(**{name: int(digits)})

    def exceeded(self, name: str, span: Span | None = None) -> LimitExceeded:
        limit = getattr(self, name)
        return LimitExceeded(
            f"needs more than {limit:,} {UNITS[name]}",
            span,
            f"To allow more in a notebook, put %limit {name} {limit * 2} at the top of this cell. "
            "It then holds for the cells below too. "
            f"On the command line, add --limit {name}={limit * 2}.",
        )


UNITS = {
    "source": "characters of source",
    "nesting": "blocks inside one another",
    "calls": "strings running inside one another",
    "stack": "values on the stack",
    "size": "items in one value",
    "depth": "lists inside one another",
    "digits": "digits in one integer",
    "memory": "MB of memory",
}


class WorkLimit:
    """Counts work in the place of time, so that a run ends alike however busy the machine is.

    The unit is a compiled step. Unlike a watcher's count of steps, it lets loops be compiled.
    """

    A_CHECK = 100  # an evaluated step, or a portion of a long one
    A_ROUND = 4  # of a compiled loop, apart from its steps
    A_POLL = BYTES_BETWEEN_POLLS // 256  # low, since announced memory is often never filled

    def __init__(self, work: float) -> None:
        self.left = work

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise OutOfTime("was still running when it had done all the work allowed")


# While there is one, every new budget answers to it, and to no deadline.
active_work_limit: ContextVar[WorkLimit | None] = ContextVar("work limit", default=None)


class Budget:
    """One run's account. `held` is the memory, in bytes, that earlier runs left in use.

    `give_way` frees some of that when memory is short, and says whether it could.
    """

    def __init__(
        self,
        limits: Limits,
        held: int = 0,
        deadline: float | None = None,
        give_way: Callable[[], bool] | None = None,
    ) -> None:
        self._give_way = give_way
        self.limits = limits
        self.work = active_work_limit.get()
        self.deadline = inf if self.work else deadline  # by `time.perf_counter`
        self._held = held
        self._baseline: int | None = None
        self._credit = BYTES_BETWEEN_POLLS
        self._polled_at, self._spare = -inf, 0

    def check_time(self, ahead: float = 0) -> None:
        """Call this in anything that can go on for long, or before `ahead` seconds of work."""
        if self.work:
            self.work.spend(WorkLimit.A_CHECK)
        elif self.deadline is not None and perf_counter() + ahead > self.deadline:
            raise OutOfTime("was still running when the time was up")

    def seconds_left(self) -> float:
        return inf if self.deadline is None else self.deadline - perf_counter()

    def charge(self, size: int) -> None:
        """Announce an allocation. Asking the system is slow, so only large totals do."""
        self._credit -= size
        if self._credit < 0:
            self._poll(size)
            self._credit = BYTES_BETWEEN_POLLS

    def _poll(self, size: int) -> None:
        self.check_time(ahead=size / BYTES_AN_ITEM * SECONDS_AN_ITEM)
        if self.work:
            self.work.spend(WorkLimit.A_POLL)
        is_recent = perf_counter() - self._polled_at < SECONDS_BETWEEN_POLLS
        if is_recent and self._spare > size + BYTES_SAFE_TO_SKIP:
            return
        resident = bytes_in_use()
        if self._baseline is None:
            self._baseline = resident - self._held
        self._spare = self.limits.memory * MEGABYTE - (resident - self._baseline) - size
        self._polled_at = perf_counter()
        if self._spare < 0:
            if not (self._give_way and self._give_way()):
                raise self.limits.exceeded("memory")
            self._poll(size)

    def make_room(self, size: int, lacking: int) -> int:
        """For compiled code, whose room fell short of a value of `size` items. Gives new room.

        That is never more than the limit on size, so a value beyond it always comes here.
        """
        if size > self.limits.size:
            raise self.limits.exceeded("size")
        room = min(LEAST_ROOM + 32 * size, BYTES_BETWEEN_POLLS // 4, self.limits.size)
        self.charge(4 * (lacking + room))
        return room

    def reserve_stack(self, depth: int, new_values: int) -> None:
        if depth > self.limits.stack:
            raise self.limits.exceeded("stack")
        self.charge(new_values * BYTES_AN_ITEM)

    def in_use(self) -> int:
        if self._baseline is None:
            return self._held
        return max(0, bytes_in_use() - self._baseline)


# A context variable, so that an instruction can stay a plain function of its operands.
active_budget: ContextVar[Budget] = ContextVar("budget")


def budget() -> Budget:
    return active_budget.get(None) or Budget(Limits())


@contextmanager
def spending(account: Budget) -> Iterator[None]:
    """Have all that runs in the block answer to this budget."""
    token = active_budget.set(account)
    try:
        yield
    finally:
        active_budget.reset(token)


def paced(items: Iterable[Item]) -> Iterable[Item]:
    """The items, with a look at the deadline before each. Without one this costs nothing."""
    account = budget()
    return items if account.deadline is None else _until_deadline(items, account)


def _until_deadline(items: Iterable[Item], account: Budget) -> Iterator[Item]:
    for item in items:
        account.check_time()
        yield item


def reserve(size: int, new_bytes: int | None = None) -> None:
    """Call this before building a value of `size` items. Without `new_bytes`, all are new."""
    account = active_budget.get(None) or budget()
    if size > account.limits.size:
        raise account.limits.exceeded("size")
    account.charge(BYTES_AN_OBJECT + (size * BYTES_AN_ITEM if new_bytes is None else new_bytes))


def reserve_digits(digits: float) -> None:
    account = budget()
    if digits > account.limits.digits:
        raise account.limits.exceeded("digits")
    account.charge(int(digits) // 2)
