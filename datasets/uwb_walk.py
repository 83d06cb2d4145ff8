"""The walk of github.com/Hong-01/ET4173-Clutter-Suppression-for-Positioning-with-Multiple-UWB-Radars. The source is its clone."""

from pathlib import Path

import numpy as np
import recording
from scipy.io import loadmat

RADARS = {101: [-2, 2, 1], 102: [2, 2, 1], 104: [-2, -2, 1], 106: [2, -2, 1]}
WALK = slice(40, 750)
SAMPLE_SECONDS = 61.035e-12
PADDED = 960
BAND = slice(182, 282)

# The path of each scan's first sample, in metres. It was fitted to the agreement of the four ranges.
FIRST_PATH = 2.1


def convert(source: Path, result: Path) -> None:
    files = [loadmat(recording.only(source, f"{radar}_P1.mat"), simplify_cells=True) for radar in RADARS]
    scans = np.stack([[scan["scn"] for scan in file["scn"][WALK]] for file in files], axis=1)
    hertz = np.fft.rfftfreq(PADDED, SAMPLE_SECONDS)[BAND]
    csi = 1e-5 * np.fft.rfft(scans, PADDED)[..., BAND] * np.exp(-2j * np.pi * hertz * FIRST_PATH / recording.LIGHT_SPEED)
    site = {
        "carrierHz": hertz[len(hertz) // 2],
        "frameRateHz": 30.5,
        "subcarriers": {"count": len(hertz), "spacingHz": hertz[1] - hertz[0]},
        "area": {"x": [-2, 2], "y": [-2, 2]},
        "transmitters": list(RADARS.values()),
        "receivers": list(RADARS.values()),
        "links": [[radar, radar] for radar in range(len(RADARS))],
    }
    recording.write(result, site, csi)
    recording.write_table(result / "route.csv", "x,y", [[1, -1], [1, 1], [-1, 1], [1, -1]])


if __name__ == "__main__":
    recording.main(convert, __doc__, "source")
