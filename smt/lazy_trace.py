"""The trace of a function whose sorts decide only the places that it reads."""

from __future__ import annotations

from dataclasses import dataclass

from bidproof.properties.search.findings import Postponed
from bidproof.tracing.lazy_sorting import ReadFurther, Reading, sorting_lazily

from .cells import Formulas, TraceJob
from .explorer import Worker
from .path import Path

MOST_RUNS = 32


@dataclass
class LazyTrace(TraceJob):
    def visit(self, worker: Worker, root: int, path: Path) -> tuple[Formulas, ...] | None:
        """Each run goes further along the same path. If one goes wrong, a plain one has the say."""
        reading = Reading()
        for _ in range(MOST_RUNS):
            try:
                with sorting_lazily(reading):
                    content = super().visit(worker, root, path)
            except ReadFurther:
                continue
            except (Exception, Postponed):
                if not reading.sorts:
                    raise
                break
            if not (reading.swaps_ties and any(each.unspecified for each in content or ())):
                return content
            break
        return super().visit(worker, root, path)
