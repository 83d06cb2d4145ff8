"""What the scripts here share: their command line, and the files of a recording folder."""

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

LIGHT_SPEED = 299_792_458


def main(convert: Callable[..., None], description: str | None, *sources: str) -> None:
    """Calls convert with the paths of the sources and of the result, which must be new."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in (*sources, "result"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    if given.result.exists():
        parser.error(f"{given.result} exists and will not be replaced. Choose another name.")
    try:
        convert(*vars(given).values())
    except (OSError, ValueError, KeyError) as error:
        parser.error(f"The source is not laid out as --help says ({error}). Check its path and its version.")
    print(f"Wrote {given.result}", file=sys.stderr)


def only(folder: Path, pattern: str) -> Path:
    found = sorted(folder.rglob(pattern))
    if len(found) != 1:
        raise ValueError(f"{folder} has {len(found)} files like {pattern}, and one is needed")
    return found[0]


def write_table(path: Path, headings: str, rows: ArrayLike) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.asarray(rows), "%.10g", ",", header=headings, comments="")


def write(folder: Path, site: dict[str, Any], csi: ArrayLike | None = None, **arrays: ArrayLike) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.json").write_text(json.dumps({"version": 1} | site) + "\n")
    if csi is not None:
        np.save(folder / "csi.npy", np.asarray(csi, np.complex64))
    for name, values in arrays.items():
        np.save(folder / f"{name}.npy", values)
