"""Fast paths for golden-ratio, with its Myerson integral worked out. Any φ >= 1 will do.

With the others fixed, a bidder who reports u below t = p0/φ is bidder k+1 or gets nothing. The
share is then max(0, 1/φ - T(u)/(φ²u)), where T(u) totals the budgets of the others above u. A
winner's share from t upwards is B/p0 * min(u/p0, 1). So, with A the area under the share up to t,

    a winner pays      B (min(v, p0)² + t²) / (2 p0²) - A
    bidder k+1 pays    t x - A

The losers' values cut the range below t into stretches on which T is constant. Running sums over
the stretches serve every winner, who has only to find the stretch where their share reaches 0.
"""

from __future__ import annotations

from bisect import bisect_right
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from bidproof.exact import Real, log, real

if TYPE_CHECKING:
    from ..arrays import Floats


def fast_paths(phi: Real) -> dict[str, Any]:
    return {"closed_form": partial(_exact, phi), "vectorized": partial(_floats, phi.approximate())}


def _exact(phi: Real, values: list[Real], budgets: list[Real]) -> tuple[list[Real], list[Real]]:
    totals = [real(0), *accumulate(budgets)]
    k = bisect_right(range(len(values)), False, key=lambda i: totals[i + 1] > phi * values[i])
    p0 = max([totals[k], *(phi * value for value in values[k : k + 1])])
    x, paid = [real(0)] * len(values), [real(0)] * len(values)
    if not p0:
        return x, paid
    t, scale = p0 / phi, 1 / p0**2
    losers = [(v, b) for v, b in zip(values[k:], budgets[k:], strict=True) if v]
    for i, area in enumerate(_exact_areas(phi, t, totals[k], losers, budgets[:k])):
        capped = min(values[i], p0)
        x[i] = budgets[i] * capped * scale
        paid[i] = budgets[i] * (capped * capped + t * t) * scale / 2 - area
    if p0 > totals[k]:
        x[k] = (1 - totals[k] / p0) / phi
        paid[k] = t * x[k] - _exact_areas(phi, t, totals[k], losers[1:], [real(0)])[0]
    return x, paid


def _exact_areas(
    phi: Real, t: Real, above: Real, losers: list[tuple[Real, Real]], own: list[Real]
) -> list[Real]:
    """A for each of the `own` budgets, which `above` includes."""
    edges, totals = [t], [above]
    for value, budget in losers:
        if value < edges[-1]:
            edges.append(value)
            totals.append(totals[-1])
        totals[-1] += budget
    # A stretch has a positive share throughout for budgets of at least this much.
    needed = [total - phi * edge for total, edge in zip(totals, edges[1:], strict=False)]
    inverse, areas = 1 / phi, []
    for budget in own:
        j = bisect_right(needed, budget)
        low = min((totals[j] - budget) * inverse, edges[j])
        ends, area = [*edges[: j + 1], low], (t - low) * inverse
        for total, upper, lower in zip(totals, ends, ends[1:], strict=False):
            if total != budget and upper != lower:
                area += log(upper / lower) * ((budget - total) * inverse * inverse)
        areas.append(area)
    return areas


def _floats(phi: float, values: Floats, budgets: Floats) -> tuple[Floats, Floats]:
    import numpy as np  # Only a run on arrays pays for the import.

    k = int(np.count_nonzero(np.cumsum(budgets) <= phi * values))
    total = float(budgets[:k].sum())
    p0 = max(total, phi * float(values[k]) if k < len(values) else 0.0)
    x, paid = np.zeros(len(values)), np.zeros(len(values))
    if p0 == 0:
        return x, paid
    t, end = p0 / phi, int(np.count_nonzero(values))
    capped = np.minimum(values[:k] / p0, 1)
    x[:k] = budgets[:k] / p0 * capped
    paid[:k] = budgets[:k] * (capped * capped + phi**-2) / 2
    paid[:k] -= _float_areas(phi, t, total, values[k:end], budgets[k:end], budgets[:k])
    if p0 > total:
        x[k] = (1 - total / p0) / phi
        rest = values[k + 1 : end], budgets[k + 1 : end]
        paid[k] = t * x[k] - _float_areas(phi, t, total, *rest, np.zeros(1))[0]
    return x, np.maximum(paid, 0, out=paid)


def _float_areas(
    phi: float, t: float, above: float, values: Floats, budgets: Floats, own: Floats
) -> Floats:
    import numpy as np

    totals = np.cumsum(np.append(above, budgets))
    needed = totals[:-1] - phi * values
    reach = int(np.searchsorted(needed, own.max(initial=0), side="right"))
    edges = np.append(t, np.minimum(values[:reach], t))
    logs = np.log1p((edges[:-1] - edges[1:]) / edges[1:])
    plain, weighted = (np.cumsum(np.append(0, terms)) for terms in (logs, totals[:reach] * logs))
    j = np.searchsorted(needed[:reach], own, side="right")
    others, upper = np.maximum(totals[j] - own, 0), edges[j]
    low = np.minimum(others / phi, upper)
    last = others * np.log1p((upper - low) / np.where(low > 0, low, upper))
    areas: Floats = (t - low - (weighted[j] - own * plain[j] + last) / phi) / phi
    return areas
