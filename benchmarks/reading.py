"""Processor time that read_panel takes on a CSV the size of FRED-MD, and on one of over 100 MB."""

import time

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from xdlasso.data.reading import read_panel


def random_csv(rows: int, series: int, frequency: str) -> bytes:
    values = (np.random.default_rng(0).normal(size=(series, rows)) * 100).round(4)
    dates = pd.period_range("1750-01-01", periods=rows, freq=frequency).astype(str)
    table = pa.table({"date": list(dates)} | {f"s{at}": column for at, column in enumerate(values)})
    sink = pa.BufferOutputStream()
    pyarrow.csv.write_csv(table, sink)
    return bytes(sink.getvalue())


def main() -> None:
    read_panel(random_csv(3, 1, "M"))  # the first call also loads the catalogue
    for rows, series, frequency in ((800, 126, "M"), (100_000, 125, "D")):
        content = random_csv(rows, series, frequency)
        start = time.process_time()
        read_panel(content)
        seconds = time.process_time() - start
        print(f"{rows:,} rows, {series} series, {len(content) / 1e6:.1f} MB: {seconds:.2f} s")


if __name__ == "__main__":
    main()
