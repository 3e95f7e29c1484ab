"""Rebuild the bundled snapshot from an official FRED-MD vintage file.

Only series known to be in the public domain are kept. To admit a new one, check its source's terms and
add it to xdlasso/data/bundled/fred_md_series.csv.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from xdlasso.data.catalog import BUNDLED, vintage_in_name
from xdlasso.data.reading import read_panel
from xdlasso.data.snapshot import read_snapshot, write_snapshot
from xdlasso.errors import XDlassoError


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a vintage, such as 2026-06-md.csv")
    parser.add_argument("--vintage", metavar="YYYY-MM", help="default: read from the file's name")
    parser.add_argument("--route", default="", help="for the credit: where the file came from, if not FRED")
    parser.add_argument("--folder", type=Path, default=BUNDLED, help="default: the package's own data")
    args = parser.parse_args(argv)
    vintage = vintage_in_name(args.vintage or args.file.name)
    if vintage is None:
        parser.error("the vintage is not known. Give it as --vintage YYYY-MM.")
    try:
        left_out = write_snapshot(read_panel(args.file), args.folder, vintage=vintage, route=args.route)
        for name, reason in left_out.items():
            print(f"Left out {name}: {reason}.")
        print(f"Wrote {read_snapshot(args.folder).describe()}.")
    except XDlassoError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
