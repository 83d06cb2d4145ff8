"""The basement walk of github.com/npatwari/rti. The source is its clone."""

from pathlib import Path

import numpy as np
import recording

# In seconds: when the walker sets off, and how long they take to each next point.
START, PACE = 56, 8

# A greater value marks a missed reading.
STRONGEST_DBM = -10


def convert(source: Path, result: Path) -> None:
    names = ["basement_listenx_out_1", "sensor_coords_basement_m", "pivot_coords_basement_m", "path_basement_1_f"]
    rows, radios, points, path = (np.loadtxt(recording.only(source, f"{name}.txt")) for name in names)
    links = [[sender, hearer] for sender in range(len(radios)) for hearer in range(len(radios)) if sender != hearer]
    dbm = rows[:, :-1].reshape(len(rows), -1, len(links)).swapaxes(1, 2)
    seconds, places = rows[:, -1] / 1000, np.c_[radios, np.ones(len(radios))].tolist()
    site = {"carrierHz": 2.44e9, "frameRateHz": 1.6, "subcarriers": {"count": dbm.shape[2], "spacingHz": 10e6}}
    geometry = {"area": {"x": [0, 9], "y": [0, 8]}, "transmitters": places, "receivers": places, "links": links}
    recording.write(result, site | geometry, np.where(dbm > STRONGEST_DBM, np.nan, 10 ** (dbm / 20)), time=seconds - seconds[0])
    recording.write_table(result / "truth.csv", "t,x,y", np.c_[START - seconds[0] + PACE * np.arange(len(path)), points[path.astype(int)]])


if __name__ == "__main__":
    recording.main(convert, __doc__, "source")
