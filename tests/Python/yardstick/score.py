"""Score tracks against truth: python -m yardstick.score TRACKS.csv TRUTH.csv [--skip S] [--body-radius M]

Both are sampled every 0.1 s and matched one to one within the gate. Error figures cover matched pairs
only, so read them with `coverage` (the share of true positions matched) and `false` (unmatched
estimates per true position). GOSPA has p = 1, alpha = 2 and the gate as its cut-off.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

STEP = 0.1
LONGEST_GAP = 0.45


def load(path: str | Path) -> dict[int, np.ndarray]:
    """Each id's rows of (t, x, y)."""
    table = np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8-sig"))
    rows = np.c_[table["t"], table["x"], table["y"]]
    return {int(number): rows[table["id"] == number] for number in np.unique(table["id"])}


def positions_at(tracks: dict[int, np.ndarray], t: float) -> dict[int, np.ndarray]:
    found = {}
    for number, rows in tracks.items():
        times = rows[:, 0]
        after = np.searchsorted(times, t)
        bridged = 0 < after < len(times) and times[after] - times[after - 1] <= LONGEST_GAP
        if bridged or np.abs(times - t).min() <= STEP / 2 + 1e-9:
            found[number] = np.array([np.interp(t, times, rows[:, axis]) for axis in (1, 2)])
    return found


def score(tracks_path: str | Path, truth_path: str | Path, skip: float = 0.0, body_radius: float = 0.0, gate: float = 1.0) -> dict:
    tracks, truth = load(tracks_path), load(truth_path)
    first = min(rows[0, 0] for rows in truth.values())
    last = max(rows[-1, 0] for rows in truth.values())
    errors, gospa = [], []
    holder: dict[int, int] = {}
    expected = reported = switches = 0
    for t in np.arange(first + skip, last, STEP):
        real, guessed = positions_at(truth, t), positions_at(tracks, t)
        expected += len(real)
        reported += len(guessed)
        distance = np.array([[np.linalg.norm(r - g) for g in guessed.values()] for r in real.values()])
        distance = distance.reshape(len(real), len(guessed))
        pairs = [(i, j) for i, j in zip(*linear_sum_assignment(np.minimum(distance, gate))) if distance[i, j] < gate]
        for i, j in pairs:
            errors.append(abs(distance[i, j] - body_radius))
            target, track = list(real)[i], list(guessed)[j]
            switches += holder.get(target, track) != track
            holder[target] = track
        unmatched = len(real) + len(guessed) - 2 * len(pairs)
        gospa.append(sum(distance[pair] for pair in pairs) + gate / 2 * unmatched)
    sample = np.array(errors or [gate])
    figures = {f"p{q}": np.percentile(sample, q) for q in (50, 75, 90, 95)}
    figures |= {
        "rmse": np.sqrt(np.mean(sample**2)),
        "coverage": len(errors) / expected,
        "false": (reported - len(errors)) / expected,
        "gospa": np.mean(gospa),
    }
    return {name: round(float(value), 4) for name, value in figures.items()} | {"switches": int(switches)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tracks")
    parser.add_argument("truth")
    parser.add_argument("--skip", type=float, default=0.0, help="seconds left out at the start")
    parser.add_argument("--body-radius", type=float, default=0.0, help="measure to a circle round the true position")
    parser.add_argument("--gate", type=float, default=1.0)
    given = parser.parse_args()
    print(json.dumps(score(given.tracks, given.truth, given.skip, given.body_radius, given.gate)))
