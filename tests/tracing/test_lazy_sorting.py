"""A sort that decides only the places that are read must still be Python's."""

import itertools
from pathlib import Path

import pytest
from support import cli_json, result

from bidproof.exact import real
from bidproof.loading.targets import mechanism_of
from bidproof.smt.atoms import Point
from bidproof.smt.cells import unpacked
from bidproof.smt.explorer import Start, explore
from bidproof.smt.lazy_trace import LazyTrace
from bidproof.smt.space import Space
from bidproof.smt.worker_state import WorkerState

BIDDERS = 5
SOURCE = """
def auction(values):
    n, seen = len(values), []
    def noting(i):
        seen.append(i)
        return values[i]
    {body}
    return [result] + [0] * (n - 1)
"""
NAMES = itertools.count()
READERS = [
    "result = sorted(range(n), key=noting)[-1] + 10 * seen[1]",
    "result = sorted(range(n), key=noting, reverse=True)[1]",
    "order = sorted(range(n), key=noting); result = order[0] + 10 * order[-1]",
    "result = sorted(values)[-2]",
    "[*_, (v, result)] = sorted(zip(values, range(n)))",
    "result = sorted((-v, -i) for i, v in enumerate(values))[0][1]",
    "result = max(range(n), key=lambda i: (values[i], i))",
    "result = min(zip(values, range(n, 0, -1)))[1]",
    "order = sorted(range(n), key=noting); result = len(order) + (type(order) is list)",
    "result = int(isinstance(sorted([(v,) for v in values])[0], tuple))",
    "result = int(sorted(range(n), key=noting)[0] in (3, 4))",
    "result = int(str(sorted(range(n), key=noting)[:1]) == '[2]')",
    "result = ''.join(sorted('abcde', key=lambda c: values[ord(c) - 97])[:1]).count('c')",
    "result = {0: 7}.get(sorted(range(n), key=noting)[0], 1)",
    "match sorted(zip(values, range(n)))[0]:\n        case (_, result): pass",
    "result = sorted(range(n), key=noting).index(2)",
]


def written(body):
    file = Path(f"sorting_{next(NAMES)}.py")
    file.write_text(SOURCE.format(body=body))
    return f"{file}:auction"


def cells_of(mechanism):
    worker = WorkerState(mechanism, [], None)
    job = LazyTrace(Space.of(mechanism, BIDDERS, False, False))
    progress = explore(worker, worker.solver, job, [Start(0)], 600)
    assert not progress.open_cells and not progress.pending
    return job.space.ring, progress.leaves


@pytest.mark.parametrize("body", READERS)
def test_every_profile_lies_in_one_cell_that_gives_what_python_gives(body):
    mechanism = mechanism_of(written(body))
    ring, cells = cells_of(mechanism)
    for values in itertools.product((0, 1, 2), repeat=BIDDERS):
        point = Point(map(real, (0, *values)))
        [cell] = [c for c in cells if all(s.atom.sign_at(point) & s.signs for s in c.steps)]
        top, bottom = (
            ring.evaluate(p, point) for p in unpacked(ring, cell.content[0].allocation[0])
        )
        assert top / bottom == mechanism.function([*values])[0], values


def test_only_the_places_that_are_read_are_decided():
    assert len(cells_of(mechanism_of(written(READERS[0])))[1]) == 2 ** (BIDDERS - 1)
    assert len(cells_of(mechanism_of(written("result = len(sorted(values))")))[1]) == 1


@pytest.mark.parametrize(
    "body",
    [
        "result = len(sorted(values + [None]))",
        "result = len(sorted(zip(values, [1, 2, 3, 4, None])))",
        "result = 1 / (sorted(range(n), key=noting)[2] - 4)",
        "result = 1 / (sorted(values)[-2] - 1234567)",
    ],
)
def test_errors_are_still_raised(body):
    assert result(written(body), "well-defined", BIDDERS, engine="smt").verdict == "refuted"


def test_tied_numbers_keep_their_order_where_code_can_tell_them_apart():
    body = "result = 2 * (max(values) == min(values) and sorted(values)[0] is values[0])"
    assert result(written(body), "feasible", BIDDERS, engine="smt").verdict != "proved"


def test_the_certificate_of_a_lazy_trace_rechecks():
    target = written("result = sorted(range(n), key=noting)[0] / n")
    assert (
        result(target, "feasible", BIDDERS, engine="smt", certificate="proofs").verdict == "proved"
    )
    code, data = cli_json("recheck", "proofs")
    assert (code, data["contradicted"]) == (0, 0)
