"""Doppler tracking on Intel 5300 logs: python -m yardstick.baselines.wifi_doppler RECORDING TRACKS.csv [SEED]

The quotient of two antennas of one radio cancels its oscillator, as the round trip does in ML-Track. The
spectra and the particle filter are then ML-Track's. No start position is given.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

from .. import recording
from .round_trip import Geometry, doppler_spectra, particle_filter


def read_intel(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Seconds since the first packet, and CSI [packet, subcarrier, antenna], of a log with 3 x 1 antennas."""
    data, at, records = path.read_bytes(), 0, []
    while at + 3 <= len(data) and at + 2 + (size := data[at] << 8 | data[at + 1]) <= len(data):
        if data[at + 2] == 0xBB and data[at + 11 : at + 13] == b"\3\1":
            records.append(data[at + 3 : at + 2 + size])
        at += 2 + size
    table = np.frombuffer(b"".join(records), np.uint8).reshape(len(records), -1)
    bit = (np.arange(30)[:, None] * 51 + 3 + 8 * np.arange(6)).ravel()
    payload = np.pad(table[:, 20:], ((0, 0), (0, 1))).astype(np.uint16)
    parts = ((payload[:, bit // 8] | payload[:, bit // 8 + 1] << 8) >> bit % 8).astype(np.int8).astype(np.float32)
    chains = np.ascontiguousarray(parts).view(np.complex64).reshape(-1, 30, 3)
    antenna_of_chain = table[:, 15:16] >> 2 * np.arange(3) & 3
    microseconds = np.diff(table[:, :4].copy().view("<u4")[:, 0])  # unsigned differences survive the wrap
    return np.r_[0, np.cumsum(microseconds)] / 1e6, np.take_along_axis(chains, antenna_of_chain.argsort()[:, None], 2)


def quotient(csi: np.ndarray) -> np.ndarray:
    """The weaker of the outer antennas over the stronger, averaged over subcarriers."""
    weak, strong = sorted((csi[..., 0], csi[..., 2]), key=lambda antenna: np.abs(antenna).mean())
    return np.mean(weak / np.where(strong == 0, 1, strong), axis=1)


def track(folder: Path, seed: int) -> tuple[np.ndarray, float]:
    site = recording.Site(json.loads((folder / "site.json").read_text()))
    rate, radios = site.spec["frameRateHz"], site.spec["radios"]
    logs = [read_intel(folder / radio["capture"]) for radio in radios]
    grid = np.arange(0, min(times[-1] for times, _ in logs), 1 / rate)
    series = np.array([np.interp(grid, times, quotient(csi)) for times, csi in logs])
    tx, rx = (end[[radio["receivers"][0] for radio in radios]] for end in site.link_ends)
    centre = np.mean([site.spec["area"]["x"], site.spec["area"]["y"]], axis=1)
    geometry = Geometry(tx, rx, site.spec["targetHeight"], site.wavelength, centre)
    return particle_filter(doppler_spectra(series, 0.0, rate, hop=0.16), geometry, seed), grid[-1]


if __name__ == "__main__":
    began = time.process_time()
    states, length = track(Path(sys.argv[1]), int(sys.argv[3]) if len(sys.argv) > 3 else 0)
    print(json.dumps({"seconds": round(time.process_time() - began, 4), "recordingSeconds": round(length, 3)}))
    recording.write_tracks(sys.argv[2], [(t, 1, x, y, vx, vy) for t, x, y, vx, vy, _ in states])
