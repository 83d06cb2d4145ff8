"""Print the tables of docs/accuracy.md: each graph on data that chose none of its constants, as a median with its range.

    cd tests/Python; python -m yardstick.figures --tool PATH
"""

import argparse
import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from . import measure, route, score
from .targets import BODY_AXIS, HALL, HERE, MMWAVE, OUTER_ANTENNAS, RING, SHARED

# No target's scene has one of these seeds, which draw the furniture, the bodies and the hardware.
SEEDS = range(9001, 9006)

# For each scene: its graphs, how it is scored, and the figure.
SCENES: dict[str, tuple[list[str], dict, str]] = {
    "round-trip-square": (["round-trip-plus", "round-trip"], RING, "p50"),
    "round-trip-two": (["round-trip-plus"], RING, "p50"),
    "massive-mimo-one": (["massive-mimo-plus", "massive-mimo"], BODY_AXIS, "p50"),
    "massive-mimo-three": (["massive-mimo-plus", "massive-mimo"], BODY_AXIS, "p50"),
    "massive-mimo-tag": (["tag-tracking"], BODY_AXIS, "p50"),
    "mmwave-three": (["mmwave-plus", "mmwave"], MMWAVE, "p50"),
    "direct-positioning-los": (["direct-positioning-plus", "direct-positioning"], HALL, "rmse"),
    "direct-positioning-nlos": (["direct-positioning-plus", "direct-positioning"], HALL, "rmse"),
}


def spread(rows: list[dict], name: str) -> str:
    low, middle, high = np.percentile([row[name] for row in rows], [0, 50, 100])
    return f"{name} {middle:.3f} ({low:.3f} to {high:.3f})"


def walks(bench: measure.Bench, graph: str, antennas: tuple[int, ...]) -> None:
    inputs = [
        (folder, walk / "route.csv")
        for walk in sorted((bench.measured / "wifi-walks-elsewhere").iterdir())
        for folder in [measure.one_antenna(bench, walk, antenna) for antenna in antennas] or [walk]
    ]
    rows = []
    for seed in SEEDS:
        scores = [route.score(bench.tracks(graph, folder, seed), answer) for folder, answer in inputs]
        rows.append(measure.medians(scores) | {"lap": np.mean([row["lap"] for row in scores])})
    print(graph, *(spread(rows, name) for name in ("toRoute", "fromRoute", "lap")), sep=", ", flush=True)


def reseeded(bench: measure.Bench, name: str, seed: int) -> Path:
    specs = bench.scratch()
    (specs / f"{name}.json").write_text(json.dumps(json.loads((bench.specs / f"{name}.json").read_text()) | {"seed": seed}))
    return replace(bench, specs=specs).scene(name)


def scenes(bench: measure.Bench, name: str) -> None:
    graphs, scoring, figure = SCENES[name]
    folders = {seed: reseeded(bench, name, seed) for seed in SEEDS}
    for graph in graphs:
        rows = [score.score(bench.tracks(graph, folder, seed), folder / "truth.csv", **scoring) for seed, folder in folders.items()]
        print(f"{graph} on {name}", *(spread(rows, key) for key in (figure, "coverage", "false", "switches")), sep=", ", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tool", type=Path, default=shutil.which("wavegraph"), required=not shutil.which("wavegraph"))
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir()) / "wavegraph-figures")
    given = parser.parse_args()
    places = (given.tool, HERE / "specs", SHARED / "measured", SHARED / "captures", SHARED / "inputs", HERE / "days", given.cache)
    bench = measure.Bench(*(path.resolve() for path in places))
    (bench.cache / "runs").mkdir(parents=True, exist_ok=True)
    try:
        for name in SCENES:
            scenes(bench, name)
        if bench.measured.is_dir():
            for graph, antennas in (("wifi-doppler", ()), ("wifi-amplitude", OUTER_ANTENNAS)):
                walks(bench, f"{graph}-plus", antennas)
                walks(bench, graph, antennas)
    finally:
        shutil.rmtree(bench.cache / "runs")


if __name__ == "__main__":
    main()
