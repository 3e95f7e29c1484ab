"""The ``--format`` and ``--output`` options that every subcommand shares."""

import argparse
import sys
from collections.abc import Sequence

import pandas as pd

from xdlasso._files import write_atomically
from xdlasso.errors import XDlassoError
from xdlasso.report.plain import to_csv, to_json, to_text

PLAIN_FORMATS = {"table": to_text, "csv": to_csv, "json": to_json}


def add_output_arguments(parser: argparse.ArgumentParser, more_formats: Sequence[str] = ()) -> None:
    parser.add_argument(
        "--format", choices=[*PLAIN_FORMATS, *more_formats], default="table", help="default: table"
    )
    parser.add_argument("--output", metavar="FILE", help="write here instead of to standard output")


def emit_frame(frame: pd.DataFrame, args: argparse.Namespace) -> None:
    emit(PLAIN_FORMATS[args.format](frame), args)


def emit(content: str | bytes, args: argparse.Namespace) -> None:
    """Send a result to ``--output`` or to standard output, as UTF-8 whatever the locale."""
    if args.output:
        write_atomically(args.output, content)
        return
    if isinstance(content, bytes) and sys.stdout.isatty():
        raise XDlassoError(f"The {args.format} format is not text. Add --output FILE.")
    sys.stdout.flush()
    sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    sys.stdout.buffer.flush()


def note(message: str) -> None:
    """Progress and remarks go to standard error, so that the result can be piped."""
    print(message, file=sys.stderr, flush=True)
