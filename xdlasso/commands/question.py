"""The options that name a question and its data, shared by ``run`` and ``screen``."""

import argparse

from xdlasso.commands.reading_options import add_reading_arguments, reading_options
from xdlasso.data.panel import Panel
from xdlasso.data.reading import read_panel
from xdlasso.data.snapshot import load_snapshot
from xdlasso.study.presets import PRESETS, preset
from xdlasso.study.study import Study


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--preset", metavar="NAME", help=f"one of: {', '.join(PRESETS)}")
    parser.add_argument("--data", metavar="FILE", help="default: the bundled FRED-MD snapshot")
    add_reading_arguments(parser)


def load_question(args: argparse.Namespace) -> tuple[Study, Panel]:
    study = preset(args.preset)
    return study, read_panel(args.data, **reading_options(args)) if args.data else load_snapshot()
