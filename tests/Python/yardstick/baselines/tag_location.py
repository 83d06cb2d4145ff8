"""Locate a tag in each frame on its own: python -m yardstick.baselines.tag_location RECORDING TRACKS.csv

One phase offset per antenna from calibration/, each reference point's common phase left free, then the
matched filter over a 2 cm grid of the whole area. For narrow-band recordings.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

from .. import recording


def steering(site: recording.Site, points: np.ndarray) -> np.ndarray:
    """The conjugate of the direct path from each point to each antenna: [point, antenna]."""
    distance = np.linalg.norm(points[:, None] - site.link_ends[1], axis=2)
    return np.exp(2j * np.pi * distance / site.wavelength).astype(np.complex64)


def antenna_phases(folder: Path) -> np.ndarray:
    site, csi, _ = recording.read(folder)
    points = np.loadtxt(folder / "truth.csv", delimiter=",", skiprows=1)[:, 2:]
    residual = np.nan_to_num(np.exp(1j * np.angle(csi.mean(axis=2)))) * steering(site, points)
    return np.exp(1j * np.angle(np.linalg.eigh(residual.T @ residual.conj())[1][:, -1]))


def locate(folder: Path) -> list[tuple]:
    site, csi, times = recording.read(folder)
    x, y = np.meshgrid(*(np.arange(low, high, 0.02) for low, high in (site.spec["area"][axis] for axis in "xy")))
    grid = np.c_[x.ravel(), y.ravel(), np.full(x.size, site.spec["targetHeight"])]
    clean = (np.nan_to_num(csi.mean(axis=2)) * antenna_phases(folder / "calibration").conj()).astype(np.complex64)
    matched = steering(site, grid)
    best = np.concatenate([np.abs(clean[k : k + 100] @ matched.T).argmax(axis=1) for k in range(0, len(clean), 100)])
    return [(t, 1, *grid[cell, :2], 0, 0) for t, cell in zip(times, best)]


if __name__ == "__main__":
    began = time.process_time()
    rows = locate(Path(sys.argv[1]))
    print(json.dumps({"seconds": round(time.process_time() - began, 4), "recordingSeconds": rows[-1][0]}))
    recording.write_tracks(sys.argv[2], rows)
