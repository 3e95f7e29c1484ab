"""The options that name a question and its data, shared by ``run`` and ``screen``."""

import argparse
from contextlib import suppress
from typing import Any

from xdlasso.commands.output import note
from xdlasso.commands.reading_options import add_reading_arguments, reading_options
from xdlasso.data.panel import Panel
from xdlasso.data.reading import read_panel
from xdlasso.data.reading.source import source_name
from xdlasso.data.snapshot import load_snapshot
from xdlasso.errors import XDlassoError
from xdlasso.report.plain import printable
from xdlasso.study.files import SavedStudy, read_study_file
from xdlasso.study.identity import Identity
from xdlasso.study.presets import PRESETS, preset
from xdlasso.study.study import Study


def add_question_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--preset", metavar="NAME", help=f"one of: {', '.join(PRESETS)}")
    which.add_argument("--study", metavar="FILE", help="a study file, from the dashboard or --format study")
    parser.add_argument(
        "--data", metavar="FILE", help="default: the study's FRED vintage, or the bundled FRED-MD snapshot"
    )
    add_reading_arguments(parser)


def load_question(args: argparse.Namespace) -> tuple[Study, Panel]:
    """The question and its data. How those were read is left in ``args.reading``, for the exports."""
    saved = SavedStudy(preset(args.preset), None) if args.study is None else read_study_file(args.study)
    args.reading = reading_options(args)
    if args.data:
        panel, args.reading = _read(args.data, args.reading, saved.data)
    elif args.reading:
        raise XDlassoError(f"--{next(iter(args.reading)).replace('_', '-')} needs a file. Add --data FILE.")
    else:
        panel = saved.data.stored_panel() if saved.data else load_snapshot()
    if remark := saved.remark(panel):
        note(f"xdlasso: {printable(remark)}")
    return saved.study, panel


def _read(path: str, flags: dict[str, Any], made_on: Identity | None) -> tuple[Panel, dict[str, Any]]:
    """A study's reading options serve its own file, renamed or updated, and no other."""
    if made_on and (options := {**made_on.reading, **flags}) != flags:
        if source_name(path, None) == made_on.key:
            return read_panel(path, **options), options
        with suppress(XDlassoError):
            if made_on.matches(panel := read_panel(path, **options)):
                return panel, options
    return read_panel(path, **flags), flags
