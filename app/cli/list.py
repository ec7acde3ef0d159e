"""list the built-in mechanisms and properties"""

import argparse
import inspect

from ..results.exit_codes import ExitCode
from . import flags
from .console import show, show_json


def declare(parser: argparse.ArgumentParser) -> None:
    flags.add_format(parser)


def execute(arguments: argparse.Namespace) -> ExitCode:
    from bidproof.mechanisms.auctions import built_ins
    from bidproof.properties.definitions import built_in_properties

    definitions = {name: prop.definition for name, prop in built_in_properties().items()}
    lists = {
        title: {name: (inspect.getdoc(f) or "").partition("\n")[0] for name, f in functions.items()}
        for title, functions in (("mechanisms", built_ins()), ("properties", definitions))
    }
    if arguments.format == "json":
        show_json({"format": 1, **lists})
        return ExitCode.OK
    width = max(len(name) for entries in lists.values() for name in entries)
    blocks = [
        "\n".join(
            [title.capitalize(), *(f"  {n.ljust(width)}  {text}" for n, text in entries.items())]
        )
        for title, entries in lists.items()
    ]
    show("\n\n".join(blocks))
    return ExitCode.OK
