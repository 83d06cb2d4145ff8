"""Run the product on a recording and measure it. Each measurement returns its figures by name."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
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
    inputs: Path
    days: Path
    cache: Path

    def attempt(self, *words: object, folder: Path | None = None, env: dict | None = None) -> subprocess.CompletedProcess:
        command = [str(self.tool), *map(str, words)]
        return subprocess.run(command, capture_output=True, text=True, timeout=600, cwd=folder, env=os.environ | (env or {}))

    def call(self, *words: object, env: dict | None = None) -> str:
        done = self.attempt(*words, env=env)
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

    def tracks(self, graph: str, source: Path, seed: int = 0, *options: str) -> Path:
        out = self.scratch()
        self.call("run", graph, "--input", self.blind(source), "--out", out, "--seed", seed, *options)
        return out / "tracks.csv"

    def scene(self, name: str) -> Path:
        """The recording that a spec describes, generated once."""
        spec, here = self.specs / f"{name}.json", Path(__file__).parent
        module = next(m for m in (here / "scenes").glob("[a-z]*.py") if name.startswith(m.stem.replace("_", "-")))
        key = hashlib.sha256(b"".join(p.read_bytes() for p in (spec, module, here / "channel.py"))).hexdigest()[:10]
        folder = self.cache / f"{name}-{key}"
        if not folder.exists():
            unfinished = self.scratch()
            python(f"scenes.{module.stem}", spec, unfinished)
            unfinished.rename(folder)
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


def walks(bench: Bench, graph: str, antennas: tuple[int, ...] = (), where: str = "wifi-walks") -> dict:
    """Medians over the walks, whole or seen through each of `antennas` alone, and the share of laps."""
    rows: list[dict] = []
    for walk in sorted((bench.measured / where).iterdir()):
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


def whole_walks(tracks_path: Path, spans: list[float]) -> tuple[int, int]:
    """How many of the walks, each so many metres along y, come out as one track, and how many other tracks last over 2 s."""
    travelled = [rows[-1, 2] - rows[0, 2] for rows in score.load(tracks_path).values() if rows[-1, 0] - rows[0, 0] > 2]
    matched = sum(any(0.75 < way / span < 1.25 for way in travelled) for span in spans)
    return matched, len(travelled) - matched


def point_clouds(bench: Bench, graph: str) -> dict:
    walks = {"one-person": [8.3], "two-people": [-10.3, 9.0]}
    counts = [whole_walks(bench.tracks(graph, bench.measured / "point-clouds" / f"{name}.csv"), spans) for name, spans in walks.items()]
    return dict(zip(("wholeWalks", "otherTracks"), map(sum, zip(*counts))))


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


def seconds(run: Callable[..., object], *words: object) -> float:
    began = time.perf_counter()
    run(*words)
    return time.perf_counter() - began


def repeated(bench: Bench, name: str, times: int) -> Path:
    source = bench.measured / name if "/" in name else bench.scene(name)
    folder = bench.blind(source)
    repeat(source, folder, times)
    return folder


def speed(bench: Bench, graph: str, baseline: str, name: str, times: int, more: int = 5) -> dict:
    """Whole processes in turn, best of three.

    `ratio` compares the extra time that each further copy of the recording takes, so start-up counts for neither. The
    product gets `more` times as many copies, or its extra time would drown in the noise. `shortRatio` compares the runs on
    one copy, start-up and all, and `rows` their outputs' lengths.
    """
    out, copies = bench.scratch(), {"product": more * times, "baseline": times}
    folders = {count: repeated(bench, name, count) for count in (1, *copies.values())}
    runs = {
        "product": lambda folder: bench.call("run", graph, "--input", folder, "--out", out),
        "baseline": lambda folder: python(f"baselines.{baseline}", folder, out / "baseline.csv"),
    }
    long: dict[str, list[float]] = {side: [] for side in runs}
    short: dict[str, list[float]] = {side: [] for side in runs}
    for _ in range(3):
        for side, run in runs.items():
            long[side].append(seconds(run, folders[copies[side]]))
            short[side].append(seconds(run, folders[1]))
    each = {side: (min(long[side]) - min(short[side])) / (copies[side] - 1) for side in runs}
    lines = [len((out / file).read_text().splitlines()) for file in ("tracks.csv", "baseline.csv")]
    return {
        "ratio": round(each["baseline"] / each["product"], 2),
        "shortRatio": round(min(short["baseline"]) / min(short["product"]), 2),
        "rows": round(lines[0] / lines[1], 2),
    }


def narrow(bench: Bench, graph: str, name: str, times: int) -> dict:
    """How many times as long a copy takes with 128-bit vectors, which is all that ARM has, as with AVX2."""
    out, folders = bench.scratch(), [repeated(bench, name, count) for count in (1, times)]
    each = {}
    for switch in ("DOTNET_EnableAVX512", "DOTNET_EnableAVX"):
        run = partial(bench.call, "run", graph, "--out", out, "--input", env={switch: "0"})
        short, long = (min(seconds(run, folder) for _ in range(3)) for folder in folders)
        each[switch] = long - short
    return {"slower": round(each["DOTNET_EnableAVX"] / each["DOTNET_EnableAVX512"], 2)}
