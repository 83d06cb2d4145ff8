"""A walk of github.com/Research-and-Project/mmWave_radar_tracking, as a table of points.

The source is a folder of scans, such as data/mmWave_radar_data/MOT. Repeated rows and slow points are left out.
"""

from pathlib import Path

import numpy as np
import recording

X, Y, Z, DOPPLER, MILLISECONDS = 0, 1, 2, 6, 9
SLOWEST = 0.1


def convert(source: Path, result: Path) -> None:
    rows = np.concatenate([np.loadtxt(scan, ndmin=2) for scan in source.glob("*.txt")])
    points = np.c_[(rows[:, MILLISECONDS] - rows[:, MILLISECONDS].min()) / 1000, rows[:, [X, Y, Z, DOPPLER]]]
    recording.write_table(result, "t,x,y,z,doppler", np.unique(points[np.abs(points[:, -1]) >= SLOWEST], axis=0))


if __name__ == "__main__":
    recording.main(convert, __doc__, "source")
