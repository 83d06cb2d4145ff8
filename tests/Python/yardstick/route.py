"""Score a track against a walked route that has no times: python -m yardstick.route TRACKS.csv ROUTE.csv

`toRoute` is the median distance from the track to the route and `fromRoute` the median the other way, which
a track that stands still cannot win. `lap` says that the last two thirds of the track went at least 0.45 turns
round, the right way.
"""

import json
import sys
from pathlib import Path

import numpy as np


def densify(points: np.ndarray, step: float = 0.02) -> np.ndarray:
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    marks = np.arange(0, along[-1] + step, step)
    return np.c_[np.interp(marks, along, points[:, 0]), np.interp(marks, along, points[:, 1])]


def turns(points: np.ndarray, centre: np.ndarray) -> float:
    angle = np.unwrap(np.arctan2(*(points - centre).T[::-1]))
    return (angle[-1] - angle[0]) / (2 * np.pi)


def load(path: str | Path) -> np.ndarray:
    table = np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8-sig")
    return np.c_[table["x"], table["y"]]


def score(tracks_path: str | Path, route_path: str | Path) -> dict:
    track, route = load(tracks_path), densify(load(route_path))
    centre = route.mean(axis=0)
    return {
        "toRoute": round(float(np.median(np.linalg.norm(track[:, None] - route, axis=2).min(axis=1))), 3),
        "fromRoute": round(float(np.median(np.linalg.norm(route[:, None] - densify(track), axis=2).min(axis=1))), 3),
        "lap": bool(turns(track[len(track) // 3 :], centre) / turns(route, centre) >= 0.45),
    }


if __name__ == "__main__":
    print(json.dumps(score(*sys.argv[1:3])))
