"""Keeps every worker busy with the searches of several claims at once."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import Any

from bidproof.exact import BidproofError
from bidproof.workers.tasks import Lost, Pool, Task

from .claim import Claim

Tasks = Callable[[], list[Task]]  # Their deadlines are set when it is called.


def no_tasks() -> list[Task]:
    return []


def answers_side_by_side(work: list[tuple[Claim, Tasks]], pool: Pool) -> dict[int, list[Any]]:
    """The answers to all of a claim's tasks, by the claim's `id`.

    It starts no further claim once a task is lost or raises, since that bears on the later ones.
    Those that it leaves out are searched in their turn.
    """
    if pool.size == 1 or len(work) == 1:
        return {}
    waiting = deque((claim, tasks, k) for claim, tasks in work for k in range(len(tasks())))
    answers: dict[int, dict[int, tuple[Any, float]]] = {id(claim): {} for claim, _ in work}
    running: dict[Task, tuple[Claim, int, float]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < pool.size:
                claim, tasks, k = waiting.popleft()
                if (task := tasks()[k]).until - time.time() > 0.1:
                    running[task] = claim, k, time.time()
                    pool.submit(task)
            if running:
                task, answer = pool.collect()
                claim, k, started = running.pop(task)
                answers[id(claim)][k] = answer, time.time() - started
                if isinstance(answer, Lost):
                    waiting = deque(each for each in waiting if each[0] is claim)
    except BidproofError:
        pass  # It is raised again in its own claim's turn.
    finally:
        pool.abandon()
    complete = {}
    for claim, tasks in work:
        found = answers[id(claim)]
        if found and len(found) == len(tasks()):
            claim.charge(max(seconds for _, seconds in found.values()))
            complete[id(claim)] = [found[k][0] for k in sorted(found)]
    return complete
