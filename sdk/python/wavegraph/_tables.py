"""Tables as NumPy's record arrays, whose columns go by name: `tracks["x"]` or `tracks.x`."""

import csv
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy

Table = numpy.recarray[Any, Any]


def of(columns: Mapping[str, Any]) -> Table:
    return numpy.rec.fromarrays(list(columns.values()), names=list(columns))


def read_tracks(path: Path) -> Table:
    names, *rows = path.read_text().splitlines()
    cells = [float(cell or "nan") for row in rows for cell in row.split(",")]
    columns: dict[str, Any] = dict(zip(names.split(","), numpy.reshape(cells, (len(rows), names.count(",") + 1)).T))
    return of({**columns, "id": columns["id"].astype(int)})


def write(path: Path, table: Any) -> None:
    """Writes anything that gives its columns by name: a record array, a dict or a data frame."""
    names = getattr(getattr(table, "dtype", None), "names", None) or list(table.keys())
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = zip(*(numpy.asarray(table[name]).tolist() for name in names), strict=True)
        csv.writer(file).writerows([names, *([_cell(cell) for cell in row] for row in rows)])


def _cell(value: Any) -> Any:
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else int(value) if value.is_integer() else value
