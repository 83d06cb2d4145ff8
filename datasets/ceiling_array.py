"""Each run in a results/csi_*.nc of github.com/techtile-by-dramco/ELLIIIT-dataset-26, as a folder in the result.

The other source is positions.yml of github.com/techtile-by-dramco/plotter. It needs xarray and PyYAML.
"""

from pathlib import Path

import numpy as np
import recording
import xarray
import yaml

CALIBRATION_STOPS = 30


def convert(source: Path, positions: Path, result: Path) -> None:
    runs = xarray.open_dataset(source)
    tiles = {tile["tile"].upper(): tile["channels"] for tile in yaml.safe_load(positions.read_text())["antennes"]}
    antennas = [[tiles[str(host).upper()][1][axis] for axis in "xyz"] for host in runs["hostname"].values]
    site = {"carrierHz": 920e6, "subcarriers": {"offsetsHz": [0]}, "frameRateHz": 1, "area": {"x": [0, 8.4], "y": [0, 4]}}
    for name in runs["experiment_id"].values:
        run = runs.sel(experiment_id=name)
        csi = (run["csi_real"] - 1j * run["csi_imag"]).values
        places = np.stack([run[f"rover_{axis}"].values for axis in "xyz"], axis=1)
        stops = np.flatnonzero(np.isfinite(places).all(axis=1) & np.isfinite(csi).any(axis=1))
        aside = stops[:: max(len(stops) // CALIBRATION_STOPS, 1)][:CALIBRATION_STOPS]
        folder = result / str(name).lower()
        for part, chosen in ((folder, np.setdiff1d(stops, aside)), (folder / "calibration", aside)):
            recording.write(part, site | {"targetHeight": 0.74, "receivers": antennas}, csi[chosen, :, None])
            recording.write_table(part / "truth.csv", "t,x,y,z", np.c_[np.arange(len(chosen)), places[chosen]])


if __name__ == "__main__":
    recording.main(convert, __doc__, "source", "positions")
