"""Derives a stored proof again: the prover's own jobs run on each leaf of the stored trees.

The prover decides which jobs the claim needs, as it did the first time. In z3's place, each
question gets the certificate's answer, and each such answer is an obligation for the second solver.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from bidproof.exact import to_real
from bidproof.exact.escapes import Untraceable
from bidproof.exact.number import ANY_SIGN
from bidproof.exact.ring import Outgrown, Ring, ring_of
from bidproof.exact.symbolic import Symbolic, parts
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Property
from bidproof.properties.judge import Judge

from .. import smtlib
from ..atoms import Atom, Literal, Point, atom_of
from ..backend import NoModel
from ..explorer import Job, Leaf, OpenCell, Unclosed
from ..obligations import Obligation
from ..path import Branch, Path, Step
from ..prover import NoProof, Proof, Prover
from ..tree_walk import TreeWalk
from ..worker_state import WorkerState
from .trees import branch_name, facts_on, leaves
from .writing import formulas_of, kind_of

_NOTHING: Any = None  # In place of a pool, a schedule or a solver, none of which is used.


class Mismatch(Exception):
    """The certificate is no proof of its claim."""


@dataclass
class Derivation:
    cells: int = 0
    # What the jobs took for granted and the certificate has no file for, as queries by their names.
    queries: dict[str, str] = field(default_factory=dict)


def derive(mechanism: Mechanism, prop: Property, manifest: dict[str, Any]) -> Derivation:
    """Raises Mismatch unless the claim follows from the obligations."""
    if manifest["whole"] != mechanism.settings.whole:
        raise Mismatch("its obligations and its claim disagree on whether bids are whole")
    prover = _StoredProver(mechanism, prop, manifest)
    answer = prover.prove(prop, _NOTHING)
    if isinstance(answer, NoProof):
        raise Mismatch(f"its trees do not prove the claim: {answer.reason}")
    if answer.lemmas != manifest["lemmas"]:
        used = ", ".join(answer.lemmas) or "none"
        raise Mismatch(f"it does not state the lemmas that its trees need, which are: {used}")
    return prover.derivation


class _StoredProver(Prover):
    def __init__(self, mechanism: Mechanism, prop: Property, manifest: dict[str, Any]) -> None:
        super().__init__(mechanism, manifest["bidders"], _NOTHING, keeps_goals=True)
        self.derivation = Derivation()
        self._manifest, self._terms = manifest, manifest["terms"]
        self._worker_state = WorkerState(mechanism, [prop] if prop.is_users else [], None)
        self._grown: set[int] = set()
        self._variables: set[str] = set()  # Those that the prover starts with.

    def _directly(self, *arguments: Any, **options: Any) -> Proof | NoProof:
        """Where the trees for one way are not there, the proof may have gone another."""
        self._grown.clear()
        answer = super()._directly(*arguments, **options)
        return replace(answer, hopeless=False) if isinstance(answer, NoProof) else answer

    def _finish(self, walk: TreeWalk) -> TreeWalk:
        if not walk.pending:
            return walk
        job, kind = walk.job, kind_of(walk.job)
        self._variables = self._variables or set(job.space.ring.names)
        rings = {
            number: ring_of(
                tuple(stored["variables"]),
                tuple(stored["radicands"]),
                tuple(stored.get("unknowns", ())),
            )
            for number, stored in enumerate(self._manifest["jobs"])
            if kind.items() <= stored.items()
        }
        same = [number for number, ring in rings.items() if ring is job.space.ring]
        others = sorted(rings.keys() - self._grown)
        if same:
            walk.leaves, walk.pending = list(self._leaves(job, same[0])), []
            return walk
        larger = None
        if others:  # The first time, a run needed more variables.
            self._grown.add(others[0])
            larger = rings[others[0]]
            if not self._variables <= set(larger.names):
                raise Mismatch(f"the trees of {kind['goal']} lack some of the variables")
        walk.open_cells = [OpenCell((), f"there are none for {kind['goal']}", larger_ring=larger)]
        return walk

    def _leaves(self, job: Job, number: int) -> Iterator[Leaf]:
        """A root's tree is found by its domain, since workers report cells in any order."""
        trees: dict[frozenset[str], list[dict[str, Any]]] = defaultdict(list)
        for tree in self._manifest["trees"]:
            if tree["job"] == number:
                trees[frozenset(self._terms[k] for k in tree["domain"])].append(tree)
        for root in range(job.roots()):
            base = job.base(self._worker_state.mechanism, root)[0]
            fitting = trees[frozenset(formulas_of(base))]
            if not fitting:
                goal = kind_of(job)["goal"]
                raise Mismatch(f"no tree of {goal} covers part {root + 1} of {job.roots()}")
            yield from self._cells(job, root, base, fitting.pop(0))

    def _cells(
        self, job: Job, root: int, base: list[Literal], tree: dict[str, Any]
    ) -> Iterator[Leaf]:
        ring = job.space.ring
        for turns, leaf in leaves(tree):
            if leaf.get("pruned"):
                continue
            where = f"{tree['title']}, branch {branch_name(turns)}"
            steps = tuple(Step(_atom(ring, self._terms[t.atom]), t.signs, t.forked) for t in turns)
            cell = base + [(step.atom, step.signs) for step in steps]
            point = Point(map(to_real, leaf["point"]))
            if len(point) != len(ring.names) or not all(a.sign_at(point) & s for a, s in cell):
                raise Mismatch(f"{where}: the point is not in the cell")
            path = _StoredPath(ring, cell, point, {self._terms[k] for k in leaf.get("goals", ())})
            try:
                content = self._visit(job, root, path)
            except Mismatch as mismatch:
                raise Mismatch(f"{where}: {mismatch}") from None
            for k, formula in enumerate(path.taken_for_impossible, 1):
                facts = [*facts_on(tree, turns, self._terms), formula]
                name = f"assumption {k} on {where} (cell {self.derivation.cells + 1})"
                self.derivation.queries[name] = smtlib.script(facts, self._manifest["whole"])
            self.derivation.cells += 1
            yield Leaf(root, steps, point, content)

    def _visit(self, job: Job, root: int, path: _StoredPath) -> Any:
        try:
            content = job.visit(self._worker_state, root, path)
        except Unclosed as why:
            lacks_goal = "the property has a goal here that the certificate lacks"
            raise Mismatch(lacks_goal if path.refused_last else str(why)) from None
        except Untraceable as stop:
            raise Mismatch(str(stop.escape)) from None
        except Outgrown:
            raise Mismatch("a run needs a variable that the certificate lacks") from None
        if isinstance(job, Obligation) and content is not None:
            self._judge(job, root, path.point)
        return content

    def _judge(self, job: Obligation, root: int, point: Point) -> None:
        """A trace runs the function on its own points. An obligation reads only the formulas."""
        mechanism, case = self._worker_state.mechanism, job.case(root, point)
        if mechanism.is_randomised and not job.space.lottery:
            case = replace(case, coins=job.space.coins(point))
        if Judge(mechanism, self._worker_state.properties[job.goal]).breach(case) is not None:
            raise Mismatch(f"the function breaks {job.goal} on {case.profile}")


@lru_cache(maxsize=50_000)
def _atom(ring: Ring, text: str) -> Atom:
    poly = smtlib.polynomial(ring, text)
    if poly.is_constant() or ring.leading(poly) != 1:
        raise ValueError(f"{text[:60]} is no polynomial in its standard form")
    return atom_of(ring, ring.pack(poly))


class _StoredPath(Path):
    """A path that knows its whole cell from the start, and so never forks."""

    def __init__(self, ring: Ring, cell: list[Literal], point: Point, goals: set[str]) -> None:
        super().__init__(ring, _NOTHING, cell, Branch((), point))
        self._goals = goals
        self.refused_last = False
        self.taken_for_impossible: list[str] = []

    def _branch(self, atom: Atom, taken: int, other: int) -> Step:
        """A comparison that is not in the tree must go one way throughout the cell."""
        self.taken_for_impossible.append(smtlib.relation(atom.text, ANY_SIGN & ~taken))
        return Step(atom, taken, False)

    def _is_positive(self, number: Any) -> str:
        return smtlib.is_positive(self.ring, *parts(self.ring, number))

    def where_positive(self, number: Any) -> Point | NoModel:
        self.refused_last = self._is_positive(number) not in self._goals
        return NoModel.UNKNOWN if self.refused_last else NoModel.UNSAT

    def is_small(self, number: Symbolic, limit: int) -> bool:
        """What the certificate has no unknown for was followed one whole number at a time."""
        return True

    def is_bounded(self, number: Symbolic, limit: int) -> bool:
        beyond = [self._is_positive(x - limit) for x in (number, -number)]
        self.taken_for_impossible.append(smtlib.any_of(beyond))
        return True
