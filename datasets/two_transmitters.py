"""What two transmitters at once would give: the sum of two recordings of the ceiling array, at equal power.

The array's phases differ from run to run, so the second is first turned to those of the first, by both calibrations.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import recording


def read(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    truth = np.genfromtxt(folder / "truth.csv", delimiter=",", names=True)
    return np.load(folder / "csi.npy")[..., 0], np.stack([truth[axis] for axis in "xyz"], axis=1)


def antenna_phasors(folder: Path, site: dict) -> np.ndarray:
    """What is left of the calibration's phases after its paths is a phase for each frame and one for each antenna."""
    csi, places = read(folder / "calibration")
    paths = np.linalg.norm(places[:, None] - np.array(site["receivers"]), axis=2)
    left = np.nan_to_num(np.exp(1j * np.angle(csi) + 2j * np.pi * site["carrierHz"] * paths / recording.LIGHT_SPEED))
    return np.exp(1j * np.angle(np.linalg.svd(left)[2][0]))


def convert(first: Path, second: Path, result: Path) -> None:
    site = json.loads((first / "site.json").read_text())
    (one, here), (other, there) = read(first), read(second)
    other, count = other * antenna_phasors(first, site) / antenna_phasors(second, site), min(len(one), len(other))
    recording.write(result, site, sum(csi[:count, :, None] / np.sqrt(np.nanmean(np.abs(csi) ** 2)) for csi in (one, other)))
    rows = [np.c_[np.arange(count), np.full(count, number), places[:count]] for number, places in enumerate((here, there), 1)]
    recording.write_table(result / "truth.csv", "t,id,x,y,z", np.concatenate(rows))
    shutil.copytree(first / "calibration", result / "calibration", copy_function=shutil.copyfile)


if __name__ == "__main__":
    recording.main(convert, __doc__, "first", "second")
