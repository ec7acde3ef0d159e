"""A loop over the bidders: each is treated alone, but for running totals and a test that stops it.

No turn is run after another. What a turn starts from is worked out for any one bidder: a total is
its first value plus the steps of those before, and no step may depend on a total. The turn that
stops the loop is the first that would, and it alone is run in earnest.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from ..endings import Crash, Unsupported
from ..line import Place
from .columns import Along, Column
from .lists import Slot
from .machine import Builtin, Leaving, Machine
from .numbers import Num, Running, arithmetic, whole
from .source import bound_in, within
from .store import ARRAY, LIST, Box, Frame, Later, plain

_EXITS = (ast.Break, ast.Return, ast.Raise)


@dataclass(frozen=True)
class Turn:
    stops: bool
    entries: dict[Any, Any]


def _unreadable(name: str) -> Later:
    def refuse() -> None:
        raise Unsupported(f"`{name}`, which is carried between bidders and is no running total,")

    return Later(refuse)


class Loop:
    def __init__(self, machine: Machine, node: ast.For, frame: Frame, source: Any) -> None:
        self._machine, self._node, self._frame = machine, node, frame
        self._column = machine.column(source)
        self._assigned = {name: _unreadable(name) for name in bound_in([node.target, *node.body])}
        self._totals = {
            name: start
            for name in _fed_by_themselves(node)
            if (frame, name) in machine.entries
            and isinstance(start := machine.look_up(name, frame), Num)
        }
        self._lists = self._changed_lists()
        written = {*self._lists, *((frame, name) for name in self._assigned)}
        is_late = source.runs_code or source.kind == ARRAY
        if written & source.reads.keys() and (is_late or any(x.kind == ARRAY for x in self._lists)):
            raise Unsupported("a loop that changes what its own iterator reads")
        self._before = dict(machine.entries)
        self._turn = machine.once(self._tried)
        self._steps = machine.once(self._steps_of)
        self._step_of = {name: partial(self._step, name) for name in self._totals}

    def _changed_lists(self) -> dict[Box, Column | None]:
        """Each with its items before the loop, or None if the loop appends to it."""
        machine, found = self._machine, dict[Box, Column | None]()
        for name, appends in _changes_in(self._node):
            if name in self._assigned:
                continue
            box = machine.look_up(name, self._frame)
            if not isinstance(box, Box) or box.kind not in (LIST, ARRAY):
                raise Unsupported(f"changing `{name}` in a loop")
            items = machine.items(box)
            machine.replace(box, items)  # It must be ours to change.
            if not (items == () if appends else isinstance(items, Column) and items.span):
                raise Unsupported(f"this loop over the bidders, which changes `{name}`,")
            found[box] = items if isinstance(items, Column) else None
        return found

    @contextmanager
    def _in_turn(self, place: Place, total: Callable[[str], Any]) -> Iterator[dict[Any, Any]]:
        entries = dict(self._before)
        with self._machine.apart(entries, self._frame):
            for name, unreadable in self._assigned.items():
                entries[self._frame, name] = total(name) if name in self._totals else unreadable
            for box, column in self._lists.items():
                entries[box] = Slot(place, column, self._machine.owner)
            yield entries

    def _tried(self, place: Place) -> Turn:
        """The turn, if the loop gets so far. It leaves no trace."""
        machine, frame = self._machine, self._frame
        with self._in_turn(place, lambda name: self._total(name, place)) as entries:
            try:
                machine.bind(self._node.target, self._column.item(place), frame)
                machine.run(self._node.body, frame)
            except Leaving as leaving:
                return Turn(not isinstance(leaving.statement, ast.Continue), entries)
            except Crash:
                if not _can_stop(self._node):
                    raise
                return Turn(True, entries)
        return Turn(False, entries)

    def _total(self, name: str, before: Place | None) -> Later:
        def value() -> Any:
            steps = self._column.total(self._step_of[name], before)
            return arithmetic(ast.Add, self._totals[name], steps)

        return Later(self._machine.once(value))

    def _step(self, name: str, place: Place) -> Num:
        total = self._steps(place).get(name)
        if not isinstance(total, Running) or total.of != (self, name):
            raise Unsupported(f"`{name}`, whose step depends on earlier bidders,")
        return total.step

    def _steps_of(self, place: Place) -> dict[str, Any]:
        """What a turn that does not stop the loop adds to each total."""
        machine, frame = self._machine, self._frame
        untouched = {name: Running((self, name), whole(0)) for name in self._totals}
        with self._in_turn(place, untouched.__getitem__) as entries:
            try:
                machine.bind(self._node.target, self._column.item(place), frame)
                self._skim(self._node.body)
            except Leaving as leaving:
                if not isinstance(leaving.statement, ast.Continue):
                    return untouched
            except Crash:
                return untouched
        return {name: entries[frame, name] for name in self._totals}

    def _skim(self, statements: Sequence[ast.stmt]) -> None:
        """Passes over whatever looks at a total, and forgets what that may have changed."""
        machine, frame = self._machine, self._frame
        for statement in statements:
            branch: Sequence[ast.stmt] = ()
            try:
                if not isinstance(statement, ast.If):
                    machine.run([statement], frame)
                elif _always_stops(statement.body) or _always_stops(statement.orelse):
                    self._forget(statement.test)
                    branch = statement.orelse if _always_stops(statement.body) else statement.body
                else:
                    holds = machine.holds(statement.test, frame)
                    branch = statement.body if holds else statement.orelse
            except Unsupported:
                self._forget(statement)
            self._skim(branch)

    def _forget(self, skipped: ast.AST) -> None:
        entries = self._machine.entries
        if any(isinstance(node, ast.Continue) for node in within([skipped])):
            raise Unsupported("a `continue` that depends on a running total")
        for name in bound_in([skipped]):
            entries[self._frame, name] = _unreadable(name)
        if any(map(self._may_change_a_list, ast.walk(skipped))):
            for key in entries:
                if key in self._lists or key not in self._before and isinstance(key, Box):
                    entries[key] = None

    def _may_change_a_list(self, node: ast.AST) -> bool:
        match node:
            case ast.Call(ast.Name(name)) if name not in self._frame.names:
                is_pure = name in ("min", "max", "abs", "len")
                return not (
                    is_pure and isinstance(self._machine.look_up(name, self._frame), Builtin)
                )
            case ast.Call() | ast.AugAssign() | ast.Subscript(ctx=ast.Store()):
                return True
            case ast.comprehension() | ast.Lambda() | ast.FunctionDef():  # They can rebind `min`.
                return True
        return False

    def run(self) -> bool:
        """Whether it ran to its end."""
        machine, column, crowd = self._machine, self._column, self._machine.crowd
        stopper = None
        if _can_stop(self._node):
            stopper = column.first(lambda place: self._turn(place).stops)
        else:
            machine.try_on_all(self._turn, column)
        done = column
        if stopper is not None:
            done = column.where(lambda place: column.precedes(place, stopper))
            if column.span and column.order == Along():
                done = column.between(column.span[0], crowd.rank(stopper))
        if _can_stop(self._node):
            name_the_last_passed(column, stopper, bool(self._totals))
        for name in self._assigned:
            is_total = name in self._totals
            value = self._total(name, stopper) if is_total else self._last(name, done)
            machine.assign(self._frame, name, value)
        for box, old in self._lists.items():
            machine.replace(box, self._stored(box, old, done) if old else self._appended(box, done))
        if stopper is None:
            return True
        try:
            machine.bind(self._node.target, column.item(stopper), self._frame)
            machine.run(self._node.body, self._frame)
        except Leaving as leaving:
            if isinstance(leaving.statement, ast.Break):
                return False
            if isinstance(leaving.statement, ast.Return):
                raise
        raise Unsupported("this way of stopping a loop")

    def _last(self, name: str, done: Column) -> Later:
        """A variable has the value from the last turn that set it."""
        key = self._frame, name

        def sets(place: Place) -> bool:
            return self._turn(place).entries[key] is not self._assigned[name]

        def value() -> Any:
            last = done.reversed().first(sets)
            if last is not None:
                return plain(self._turn(last).entries[key])
            if key not in self._before:
                raise Crash(f"read `{name}` before it is set")
            return self._before[key]

        found = self._machine.once(value)
        return Later(lambda: x.value() if isinstance(x := found(), Later) else x)

    def _written(self, box: Box, place: Place) -> tuple[Any, ...]:
        slot: Slot = self._turn(place).entries[box]
        return slot.written

    def _stored(self, box: Box, old: Column, done: Column) -> Column:
        def item(place: Place) -> Any:
            written = self._written(box, place) if done.has(place) else ()
            return written[0] if written else old.item(place)

        return old.with_items(item)

    def _appended(self, box: Box, done: Column) -> Column:
        def appends(place: Place) -> bool:
            return bool(self._written(box, place))

        def item(place: Place) -> Any:
            if not appends(place):  # ANYBODY is not held to the facts that made the list full.
                raise Unsupported("this sum of a list that a loop has made")
            return self._written(box, place)[0]

        is_full = all(self._machine.crowd.survey(lambda p: not done.has(p) or appends(p)))
        members = done if is_full else done.where(appends)
        return members.with_items(item)


def name_the_last_passed(column: Column, stopper: Place | None, has_totals: bool = False) -> None:
    """The last who passed a test on running totals vouches for those ahead."""
    crowd = column.crowd
    if (has_totals or len(crowd.measures) > 1) and column.order == Along():
        crowd.name_the_one_ahead(stopper or crowd.line[-1])


@cache
def _can_stop(loop: ast.For) -> bool:
    return any(isinstance(node, _EXITS) for node in within(loop.body))


def _always_stops(block: list[ast.stmt]) -> bool:
    goes_on = any(isinstance(node, ast.Continue) for node in within(block))
    return bool(block) and isinstance(block[-1], _EXITS) and not goes_on


@cache
def _changes_in(loop: ast.For) -> list[tuple[str, bool]]:
    """The names of the lists that it changes, each with whether it appends."""
    changes = []
    for node in within(loop.body):
        match node:
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                changes.append((name, False))
            case ast.Attribute(ast.Name(name), "append"):
                changes.append((name, True))
    return changes


@cache
def _fed_by_themselves(loop: ast.For) -> list[str]:
    """The names that look like running totals. Each is held to that when it is read."""
    feeds: dict[str, set[str]] = {}

    def note(target: ast.expr, value: ast.AST) -> None:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            for part, its_value in zip(target.elts, value.elts, strict=False):
                note(part, its_value)
        elif isinstance(target, ast.Name):
            names = {node.id for node in ast.walk(value) if isinstance(node, ast.Name)}
            feeds.setdefault(target.id, set()).update(names)

    for node in within(loop.body):
        if isinstance(node, ast.Assign):
            note(node.targets[0], node.value)
        elif isinstance(node, ast.AugAssign):
            note(node.target, node)
    for _ in feeds:
        for sources in feeds.values():
            sources.update(*(feeds.get(name, ()) for name in tuple(sources)))
    targets = bound_in([loop.target])
    return [name for name, sources in feeds.items() if name in sources and name not in targets]


@cache
def as_a_for(loop: ast.While) -> ast.For | None:
    """`while k < n and test: ...; k += 1` is `for k in range(k, n): if not test: break; ...`."""
    is_joined = isinstance(loop.test, ast.BoolOp) and isinstance(loop.test.op, ast.And)
    bound, *tests = loop.test.values if is_joined else [loop.test]  # type: ignore[attr-defined]
    match bound:
        case ast.Compare(ast.Name(counter), [ast.Lt()], [end]):
            pass
        case _:
            return None
    match end:
        case ast.Name(limit) | ast.Call(ast.Name("len"), [ast.Name(limit)], []):
            pass
        case _:
            return None
    assigned, kinds = bound_in(loop.body), {type(node) for node in within(loop.body)}
    counts = f"{counter} += 1" in map(ast.unparse, loop.body) and assigned.count(counter) == 1
    grows = any(appends for _, appends in _changes_in(loop)) and not isinstance(end, ast.Name)
    if not counts or grows or limit in assigned or loop.orelse or ast.Continue in kinds:
        return None
    stops = [ast.If(ast.UnaryOp(ast.Not(), test), [ast.Break()], []) for test in tests]
    ends = ast.Tuple([ast.Name(counter, ast.Load()), end], ast.Load())
    result = ast.For(ast.Name(counter, ast.Store()), ends, [*stops, *loop.body], [])
    return ast.fix_missing_locations(ast.copy_location(result, loop))
