"""Read and write the recording folder and the tracks file (see docs/formats.md)."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

LIGHT_SPEED = 299_792_458.0


@dataclass
class Site:
    """site.json, with the links' two ends and the subcarriers spelled out."""

    spec: dict

    @property
    def offsets(self) -> np.ndarray:
        band = self.spec["subcarriers"]
        if "offsetsHz" in band:
            return np.array(band["offsetsHz"], float)
        return (np.arange(band["count"]) - band["count"] // 2) * float(band["spacingHz"])

    @property
    def frequencies(self) -> np.ndarray:
        return self.spec["carrierHz"] + self.offsets

    @property
    def wavelength(self) -> float:
        return LIGHT_SPEED / self.spec["carrierHz"]

    @property
    def link_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """Each link's transmit and receive position; no transmit side when the target transmits."""
        receivers = np.array(self.spec["receivers"], float)
        transmitters = np.array(self.spec.get("transmitters", []), float)
        if not len(transmitters):
            return np.empty((0, 3)), receivers
        every_pair = [(t, r) for t in range(len(transmitters)) for r in range(len(receivers))]
        links = np.array(self.spec.get("links", every_pair))
        return transmitters[links[:, 0]], receivers[links[:, 1]]


def read(folder: str | Path) -> tuple[Site, np.ndarray, np.ndarray]:
    """The site, the memory-mapped CSI and the frame times."""
    folder = Path(folder)
    site = Site(json.loads((folder / "site.json").read_text()))
    csi = np.load(folder / "csi.npy", mmap_mode="r")
    if (folder / "time.npy").exists():
        return site, csi, np.load(folder / "time.npy")
    return site, csi, np.arange(len(csi)) / site.spec["frameRateHz"]


def write(folder: str | Path, site: Site, csi: np.ndarray, truth: Iterable | None = None, **arrays: np.ndarray) -> None:
    """`truth` holds rows of (t, id, x, y) or (t, id, x, y, z); each of `arrays` becomes NAME.npy."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.json").write_text(json.dumps(site.spec) + "\n")
    np.save(folder / "csi.npy", np.asarray(csi, np.complex64))
    for name, array in arrays.items():
        np.save(folder / f"{name}.npy", array)
    if truth is not None:
        _write_rows(folder / "truth.csv", ["t", "id", "x", "y", "z"], truth)


def write_tracks(path: str | Path, rows: Iterable) -> None:
    """`rows` holds (t, id, x, y, vx, vy)."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    _write_rows(path, ["t", "id", "x", "y", "vx", "vy"], rows)


def _write_rows(path: str | Path, columns: list[str], rows: Iterable) -> None:
    table = sorted(map(tuple, rows))
    width = len(table[0]) if table else 4
    lines = [",".join(columns[:width])]
    lines += [",".join([f"{t:.5f}", str(int(i)), *(f"{v:.5f}" for v in rest)]) for t, i, *rest in table]
    Path(path).write_text("\n".join(lines) + "\n")
