"""The first 100 s of a walk of github.com/mmGait/people-gait, as a table of points. The source is one of its CSV files."""

from pathlib import Path

import numpy as np
import recording

SECONDS = 100


def convert(source: Path, result: Path) -> None:
    rows = np.loadtxt(source, delimiter=",", skiprows=1, ndmin=2)
    starts = np.r_[True, np.diff(rows[:, 0]) != 0]
    clock = rows[starts, -3:] @ [3600, 60, 1]
    times = ((clock - clock[0]) % 86_400)[np.cumsum(starts) - 1]
    recording.write_table(result, "t,x,y,z,doppler", np.c_[times.round(3), rows[:, 2:6]][times < SECONDS])


if __name__ == "__main__":
    recording.main(convert, __doc__, "source")
