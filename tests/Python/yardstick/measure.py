"""Run the product on a recording and measure it. Each measurement returns its figures by name."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import recording, route, score
from .baselines.wifi_doppler import read_intel

ANSWERS = {"truth.csv", "route.csv"}
PER_FRAME = ("csi", "cfo", "time", "clock")
INTEL_OFFSETS = np.r_[-28:-1:2, -1, 1:28:2, 28] * 312.5e3


@dataclass
class Bench:
    """The tool under test and where its inputs are."""

    tool: Path
    specs: Path
    measured: Path
    captures: Path
    cache: Path

    def call(self, *words: object) -> str:
        done = subprocess.run([self.tool, *map(str, words)], capture_output=True, text=True, timeout=600)
        if done.returncode:
            raise RuntimeError(f"exit {done.returncode}: {done.stderr.strip()[-200:]}")
        return done.stdout

    def scratch(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.cache / "runs"))

    def blind(self, source: Path) -> Path:
        """The recording without its answers."""
        if source.is_file():
            return source
        folder = self.scratch()
        for entry in source.iterdir():
            if entry.name not in ANSWERS:
                (shutil.copytree if entry.is_dir() else shutil.copyfile)(entry, folder / entry.name)
        return folder

    def tracks(self, graph: str, source: Path, seed: int = 0) -> Path:
        out = self.scratch()
        self.call("run", graph, "--input", self.blind(source), "--out", out, "--seed", seed)
        return out / "tracks.csv"

    def scene(self, name: str) -> Path:
        """The recording that a spec describes, generated once."""
        spec, here = self.specs / f"{name}.json", Path(__file__).parent
        module = next(m for m in (here / "scenes").glob("[a-z]*.py") if name.startswith(m.stem.replace("_", "-")))
        key = hashlib.sha256(b"".join(p.read_bytes() for p in (spec, module, here / "channel.py"))).hexdigest()[:10]
        folder = self.cache / f"{name}-{key}"
        if not folder.exists():
            partial = self.scratch()
            python(f"scenes.{module.stem}", spec, partial)
            partial.rename(folder)
        return folder


def python(module: str, *words: object) -> None:
    """Run a yardstick module on NumPy's best kernels and every core."""
    slowing = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "OMP_NUM_THREADS")
    clean = {name: value for name, value in os.environ.items() if name not in slowing}
    subprocess.run([sys.executable, "-m", f"yardstick.{module}", *map(str, words)], check=True, capture_output=True, env=clean)


def medians(rows: list[dict]) -> dict:
    return {name: round(float(np.median([row[name] for row in rows])), 4) for name in rows[0]}


def scene(bench: Bench, graph: str, name: str, **scoring: float) -> dict:
    """A simulated scene's scores, the median over seven seeds: a particle filter's error moves a lot with the seed."""
    folder = bench.scene(name)
    return medians([score.score(bench.tracks(graph, folder, seed), folder / "truth.csv", **scoring) for seed in range(7)])


def one_antenna(bench: Bench, walk: Path, antenna: int) -> Path:
    """The walk as single-antenna radios would see it: one antenna each, at 400 Hz, with the phase scrambled."""
    site = json.loads((walk / "site.json").read_text())
    radios, random, folder = site.pop("radios"), np.random.default_rng(0), bench.scratch()
    logs = [read_intel(walk / radio["capture"]) for radio in radios]
    grid = np.arange(0, min(times[-1] for times, _ in logs), 1 / site["frameRateHz"])
    csi = np.stack([values[np.searchsorted(times, grid), :, antenna] for times, values in logs], axis=1)
    site["receivers"] = [site["receivers"][radio["receivers"][antenna]] for radio in radios]
    site["subcarriers"] = {"offsetsHz": INTEL_OFFSETS.tolist()}
    recording.write(folder, recording.Site(site), csi * np.exp(2j * np.pi * random.random(csi.shape)))
    return folder


def walks(bench: Bench, graph: str, antennas: tuple[int, ...] = ()) -> dict:
    """Medians over the walks, whole or seen through each of `antennas` alone, and the share of laps."""
    rows: list[dict] = []
    for walk in sorted((bench.measured / "wifi-walks").iterdir()):
        for folder in [one_antenna(bench, walk, antenna) for antenna in antennas] or [walk]:
            rows.append(route.score(bench.tracks(graph, folder, len(rows)), walk / "route.csv"))
    return medians(rows) | {"lap": round(float(np.mean([row["lap"] for row in rows])), 3)}


def ceiling(bench: Bench, graph: str) -> dict:
    """The median over runs of the median error and of the share of stops within 20 cm."""
    rows = []
    for folder in sorted((bench.measured / "ceiling-array").iterdir()):
        found, (truth,) = score.load(bench.tracks(graph, folder)), score.load(folder / "truth.csv").values()
        guesses = [list(score.positions_at(found, t).values()) for t in truth[:, 0]]
        errors = np.array([np.hypot(*(g[0] - row[1:])) if len(g) == 1 else 9.0 for g, row in zip(guesses, truth)])
        rows.append({"p50": np.median(errors), "within20cm": np.mean(errors < 0.2)})
    return medians(rows)


def point_clouds(bench: Bench, graph: str) -> dict:
    """How many of the three walks come out as one track each, and how many other tracks last over 2 s."""
    whole = extra = 0
    for name, spans in (("one-person", [8.3]), ("two-people", [-10.3, 9.0])):
        tracks = score.load(bench.tracks(graph, bench.measured / "point-clouds" / f"{name}.csv")).values()
        travelled = [rows[-1, 2] - rows[0, 2] for rows in tracks if rows[-1, 0] - rows[0, 0] > 2]
        matched = sum(any(0.75 < way / span < 1.25 for way in travelled) for span in spans)
        whole, extra = whole + matched, extra + len(travelled) - matched
    return {"wholeWalks": whole, "otherTracks": extra}


def captures(bench: Bench, *kinds: str) -> dict:
    """Files whose format, packet count or sum of magnitudes differs from the expected."""
    wrong, files = [], [path for kind in kinds for path in sorted((bench.captures / kind).glob("*.expected.json"))]
    for path in files:
        expected, nameless = json.loads(path.read_text()), bench.scratch() / "capture"
        shutil.copyfile(path.with_name(expected["file"]), nameless)
        try:
            found = json.loads(bench.call("inspect", nameless, "--json"))
        except RuntimeError:
            found = {}
        sums = [expected["sum_abs"], expected.get("autoscaled", expected)["sum_abs"]]
        same_sum = np.isclose(found.get("sumOfMagnitudes", np.nan), sums, rtol=1e-4).any()
        same_count = "packet_count" not in expected or found.get("packets") == expected["packet_count"]
        if not (found.get("format") == expected["format"] and same_sum and same_count):
            wrong.append(expected["file"])
    return {"files": len(files), "misread": len(wrong), "which": wrong[:4]}


def repeat(source: Path, folder: Path, times: int) -> None:
    """Make the recording in `folder` play `source` `times` over."""
    site = json.loads((source / "site.json").read_text())
    for radio in site.get("radios", []):
        (folder / radio["capture"]).write_bytes(repeat_intel((source / radio["capture"]).read_bytes(), times))
    arrays = {name: np.load(source / f"{name}.npy") for name in PER_FRAME if (source / f"{name}.npy").exists()}
    for name, array in arrays.items():
        step = len(array) / site["frameRateHz"] if name in ("time", "clock") else 0
        np.save(folder / f"{name}.npy", np.concatenate([array + k * step for k in range(times)]))


def repeat_intel(data: bytes, times: int, packets: int = 3000) -> bytes:
    """The log's first packets over and over, stamped 400 a second."""
    size = 2 + (data[0] << 8 | data[1])
    table = np.tile(np.frombuffer(data, np.uint8, size * packets).reshape(packets, size), (times, 1))
    table[:, 3:7] = (2500 * np.arange(len(table))).astype("<u4")[:, None].view(np.uint8)
    table[:, 7:9] = np.arange(len(table)).astype("<u2")[:, None].view(np.uint8)
    return table.tobytes()


def speed(bench: Bench, graph: str, baseline: str, name: str, times: int) -> dict:
    """Whole processes in turn, best of three.

    `ratio` is the baseline's extra time for a recording `times` as long over the product's, so start-up
    counts for neither. `shortRatio` compares the short runs, start-up and all. `rows` compares the output's length.
    """
    source = bench.measured / name if "/" in name else bench.scene(name)
    short, long, out = bench.blind(source), bench.blind(source), bench.scratch()
    repeat(source, short, 1)
    repeat(source, long, times)
    runs = {
        "product": lambda folder: bench.call("run", graph, "--input", folder, "--out", out),
        "baseline": lambda folder: python(f"baselines.{baseline}", folder, out / "baseline.csv"),
    }
    best: dict[tuple[str, Path], float] = {}
    for folder in (short, long) * 3:
        for side, run in runs.items():
            began = time.perf_counter()
            run(folder)
            best[side, folder] = min(best.get((side, folder), np.inf), time.perf_counter() - began)
    extra = {side: max(best[side, long] - best[side, short], 0.01) for side in runs}
    lines = [len((out / file).read_text().splitlines()) for file in ("tracks.csv", "baseline.csv")]
    return {
        "ratio": round(extra["baseline"] / extra["product"], 2),
        "shortRatio": round(best["baseline", short] / best["product", short], 2),
        "rows": round(lines[0] / lines[1], 2),
        "seconds": round(best["product", long], 2),
    }
