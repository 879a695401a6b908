"""The entry point. Commands import what they need only when they run, so that --help is instant."""

import argparse
import io
import logging
import os
import re
import sys
from collections.abc import Sequence

from .. import __version__
from ..model.errors import InfeasibleError, InputError
from . import announce, demo, gazebo, generate, plan, report, simulate, status, study, verify

COMMANDS = (demo, plan, simulate, verify, report, generate, announce, status, gazebo, study)


class _NoteFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("warning: " if record.levelno > logging.INFO else "") + super().format(record)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mompda",
        description="Plan multi-robot missions whose tasks grow while they wait.",
        epilog="examples:\n"
        + "\n".join(f"  {command.EXAMPLES[0]}" for command in COMMANDS)
        + (
            "\n\nexit status: 0 done; 1 no feasible plan, or one that fails verification; 2 bad "
            "input"
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"mompda_planner {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        subparser = commands.add_parser(
            command.__name__.rpartition(".")[2],
            help=command.__doc__,
            description=command.__doc__,
            epilog="examples:\n" + "\n".join(f"  {example}" for example in command.EXAMPLES),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a prefix that works today would break when a flag is added
        )
        # So that "--depot -3,4" is a value, as it is from Python 3.13 on.
        subparser._negative_number_matcher = re.compile(r"-\.?\d")
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = build_parser().parse_args(arguments)
    notes = logging.StreamHandler()
    notes.setFormatter(_NoteFormatter())
    log = logging.getLogger("mompda_planner")
    log.handlers = [notes]
    log.setLevel(logging.INFO)
    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except (InputError, InfeasibleError) as error:
        print(f"mompda: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("mompda: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # as in `mompda plan ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
