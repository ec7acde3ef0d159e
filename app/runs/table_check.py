"""`check --on`: could anybody in this very table gain by lying, and by how much?"""

from __future__ import annotations

import builtins
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from bidproof.exact import InputError, Real, brief, real, to_json
from bidproof.mechanisms.mechanism import Mechanism
from bidproof.properties.definition import Need, Property
from bidproof.properties.definitions.well_defined import well_defined
from bidproof.properties.search.findings import Findings

from ..checking.check import plan
from ..checking.report import Report
from ..loading.options import Options
from ..results.verdicts import Result, Verdict
from ..tables.bids import Bids
from .market import ExactMarket
from .orders import exact_market, fitted
from .output.table_story import report_json, retold
from .table_search import NOT_REACHED, SEARCHED, Search, search_profile

MOST_BIDDERS, FEW_BIDDERS = 10_000, 3


@dataclass(frozen=True)
class TableResult(Result):
    group: str | None = None
    gains: tuple[Mapping[str, Any], ...] = ()  # As JSON, for each bidder in the table's order.
    # To read the counterexample by: who takes part, and the factor on their values.
    names: tuple[str, ...] = ()
    scale: Real = real(1)
    fitted: Mechanism | None = field(default=None, repr=False, compare=False)

    @builtins.property
    def title(self) -> str:
        return super().title + ("" if self.group is None else f" in {self.group}")

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "group": self.group,
            "scale": to_json(self.scale),
            "gains": list(self.gains),
        }


def check_table(
    mechanisms: Sequence[Mechanism],
    auctions: Sequence[Bids],
    notes: Sequence[str],
    options: Options,
    on_progress: Callable[[str], None],
) -> Report:
    if max(map(len, auctions)) > MOST_BIDDERS:
        raise InputError(f"--on takes at most {MOST_BIDDERS:,} bidders in one auction")
    # Bad input is refused before any long work starts.
    everything = [[_market(m, bids) for bids in auctions] for m in mechanisms]
    plans = [(_properties(markets, options), markets) for markets in everything]
    results: list[Result] = []
    for properties, markets in plans:
        for market, prop in ((market, prop) for market in markets for prop in properties):
            title, started = f"{market.mechanism.name}: {prop.name}", time.time()
            search = search_profile(
                (market.mechanism, prop, market.profile),
                options,
                lambda text, title=title: on_progress(f"{title}: {text}"),  # type: ignore[misc]
            )
            seconds = time.time() - started
            results += [replace(r, seconds=seconds) for r in _results(market, prop, search, notes)]
            if search.interrupted:
                return Report(tuple(results), options.require == "proof", interrupted=True)
    return Report(tuple(results), options.require == "proof")


def _properties(markets: Sequence[ExactMarket], options: Options) -> list[Property]:
    mechanism, sides = markets[0].mechanism, markets[0].profile.sides
    if not mechanism.market.is_plain:  # It is tried on a few bids, and never more than there are.
        buyers, sellers = (min(sides.count(sells), FEW_BIDDERS) for sells in (False, True))
        counts = {"sellers": sellers} if buyers and sellers else {}
        mechanism = mechanism.with_settings(bidders=buyers or sellers, **counts)
    properties = plan(mechanism, options)
    for market in markets:
        market.mechanism.returns_payments = mechanism.returns_payments
    for prop in properties:
        if Need.BUDGETS in prop.lacking(mechanism):
            raise InputError(
                f"cannot check {prop.name}: {mechanism.name} takes no budgets; "
                "`bidproof run` flags each payment above one"
            )
    return properties


def _market(mechanism: Mechanism, bids: Bids) -> ExactMarket:
    market = exact_market(fitted(mechanism, bids), bids)
    if not market.present:
        where = f" in {bids.group}" if bids.group else ""
        if mechanism.market.is_plain:
            raise InputError(f"every budget is 0{where}")
        raise InputError(f"there is nothing to check{where}. {' '.join(market.notes)}".rstrip("."))
    return market


def _results(
    market: ExactMarket, prop: Property, search: Search, table_notes: Sequence[str]
) -> list[TableResult]:
    mechanism, everything = market.mechanism, Findings()
    for findings in search.findings.values():
        everything.absorb(findings)
    notes = [*table_notes, *market.notes, *everything.notes]
    if not mechanism.has_budgets and market.has_budgets:
        notes.append(f"{mechanism.name} takes no budgets, so this check leaves them out")
    coverage = _coverage(search)
    scaled = "" if market.scale == 1 else f", values times {brief(market.scale)}"
    base = TableResult(
        mechanism.name,
        prop.name,
        len(market.bids),
        Verdict.TESTED if everything.cases else Verdict.UNKNOWN,
        f"the table's bids{scaled}",
        reason=coverage or "one table was searched, which proves nothing of others",
        cases=everything.cases,
        searched=("linear" if market.profile.is_linear else "the table's",),
        notes=tuple(note.rstrip(".") for note in notes),
        target=mechanism.target,
        group=market.bids.group,
        names=tuple(map(market.bids.name, market.present)),
        scale=market.scale,
        fitted=mechanism,
        gains=tuple(_gains(market, search)) if prop.misreport == "any" else (),
    )
    results = [base]
    if everything.worst is not None:
        worst = retold(everything.worst, market)
        refuted = replace(base, verdict=Verdict.REFUTED, counterexample=worst, worst=worst)
        results = [replace(refuted, reason=None, notes=(*base.notes, *filter(None, [coverage])))]
    elif not everything.cases:
        results = [replace(base, reason=search.lost or coverage)]
    if everything.crash is not None and prop is not well_defined:
        crash = replace(
            base, property=well_defined.name, verdict=Verdict.REFUTED, reason=None, gains=()
        )
        results.insert(0, replace(crash, counterexample=everything.crash, worst=everything.crash))
    return results


def _coverage(search: Search) -> str | None:
    counts = Counter(search.depth.values())
    if counts.keys() == {SEARCHED}:
        return None
    if None in search.depth:
        return "the search of the table did not finish"
    told = ", ".join(f"{count:,} {depth}" for depth, count in sorted(counts.items(), reverse=True))
    advice = "; a higher --time-limit may help" if search.late else ""
    return f"not every bidder was searched in full ({told}){advice}"


def _gains(market: ExactMarket, search: Search) -> list[dict[str, Any]]:
    bids, gains = market.bids, []
    positions = {bidder: k for k, bidder in enumerate(market.present)}
    for i in range(len(bids)):
        depth, best, gain = "left out", None, None
        if i in positions:
            depth, best = search.depth[positions[i]], search.findings[positions[i]].worst
            if best is not None:
                gain = best.size
            elif depth != NOT_REACHED:
                gain = real(0)
        gains.append(
            {
                "name": bids.name(i),
                "row": bids.row(i),
                "search": depth,
                "gain": None if gain is None else to_json(gain),
                "report": None if best is None else report_json(best, market),
            }
        )
    return gains
