"""search for the profile on which a mechanism's welfare ratio is worst"""

from __future__ import annotations

import argparse

from ..results.exit_codes import ExitCode
from . import flags
from .console import progress, show, show_json, users_output_aside

_OPTIONS = ("time_limit", "seed", "profiles", "jobs")
_BOUNDS = ("min_value", "max_value", "min_budget", "max_budget")
_MARKET = ("quantities", "unit_demand", "sellers", "slots", "goods", "for_all", "for_each")
_SETTINGS = ("bidders", "ratio", "valuations", "whole", "supply", *_BOUNDS, *_MARKET)


def declare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("target", metavar="TARGET", help=flags.TARGET_HELP)
    add("--bidders", metavar="N|A-B", help="how many bid (default: as declared, or 2-3)")
    add("--ratio", metavar="R", help="exit with 1 if a profile is worse (default: as declared)")
    add("--valuations", action="append", metavar="CLASS", help="a class of valuations to search")
    flags.add_settings(parser)
    flags.add_ranges(parser)
    flags.add_format(parser)
    flags.add_market(parser)
    domain = parser.add_argument_group("domain")
    flags.add_bounds(domain)
    add = domain.add_argument
    add("--whole", action="store_true", default=None, help="bids and ranged parameters are whole")
    add("--supply", metavar="Q", help="the amount that the function sells (default: 1)")
    add = parser.add_argument_group("how to search").add_argument
    limit = "for each number of bidders (default: 30)"
    add("--time-limit", type=float, default=30.0, metavar="SECONDS", help=limit)
    add("--seed", type=int, metavar="N", help=flags.SEED_HELP)
    add(
        "--profiles", type=int, default=16, metavar="N", help="how many to start from (default: 16)"
    )
    add("--jobs", type=int, metavar="N", help=flags.JOBS_HELP)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from ..checking.worst_ratio import worst_cases
    from ..checking.worst_ratio_text import worst_cases_text
    from ..loading.options import Options
    from ..loading.targets import mechanisms_of
    from ..results.verdicts import FORMAT

    given = {name: getattr(arguments, name) for name in (*_OPTIONS, *_SETTINGS)}
    options, settings = Options.split(given | flags.settings_of(arguments))
    results, interrupted = [], False
    with users_output_aside(), progress() as on_progress:
        try:
            for mechanism in mechanisms_of(arguments.target, **settings):
                for found in worst_cases(mechanism, options, on_progress):
                    results.append(found)
        except KeyboardInterrupt:
            interrupted = True
    if arguments.format == "json":
        entries = [found.to_json() for found in results]
        show_json({"format": FORMAT, "results": entries, "interrupted": interrupted})
    else:
        show(worst_cases_text(results))
        if interrupted:
            show("The search was interrupted.")
    statuses = {found.status for found in results} | {ExitCode.INCONCLUSIVE if interrupted else 0}
    return ExitCode(min(statuses - {ExitCode.OK}, default=ExitCode.OK))
