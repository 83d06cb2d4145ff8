"""A walk of github.com/Soccerene/WiTraj. The source is its first log, such as data/circle/los4m_circle_counterclockwise_t1-1."""

import shutil
from pathlib import Path

import numpy as np
import recording

PLACES = [[4, 0, 1], [0, 4, 1], [0, 0, 1]]


def convert(first: Path, result: Path) -> None:
    logs = [first.with_name(f"{first.name[:-1]}{radio}").resolve(strict=True) for radio in (1, 2, 3)]
    radios = [{"receivers": [3 * k, 3 * k + 1, 3 * k + 2], "capture": f"rx{k + 1}.dat"} for k in range(3)]
    site = {"carrierHz": 5.24e9, "frameRateHz": 400, "area": {"x": [0, 5], "y": [0, 5]}, "targetHeight": 1, "transmitters": [[0, 0, 1]]}
    recording.write(result, site | {"receivers": [place for place in PLACES for _ in range(3)], "radios": radios})
    for radio, log in enumerate(logs, 1):
        shutil.copyfile(log, result / f"rx{radio}.dat")

    # Both routes go anticlockwise from (1, 2.5).
    if corners := 72 if "circle" in first.name else 4 if "diamond" in first.name else 0:
        angles = np.linspace(np.pi, 3 * np.pi, corners + 1)
        recording.write_table(result / "route.csv", "x,y", 2.5 + 1.5 * np.c_[np.cos(angles), np.sin(angles)])


if __name__ == "__main__":
    recording.main(convert, __doc__, "source")
