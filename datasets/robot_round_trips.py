"""A run of github.com/Harvard-REACT/WSR-Toolbox-Dataset, from Dataset/2D-Displacement_raw_data.

The sources are the robot's log, csi_rx_DATE.dat, with the anchors' logs and rx_trajectory_DATE_.csv in or under its folder, and the
JSON file that has true_tx_positions.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import recording

# The end of each anchor's address.
ANCHORS = {"tx2": "17:5a", "tx3": "d2:3c", "tx4": "6e:fa"}


def heard(log: Path) -> tuple[float, set[str]]:
    """The wall clock of a log's first packet, and the senders of its first hundred."""
    data, records = log.read_bytes(), list[bytes]()
    while len(data) > 41 and len(records) < 100:
        size = 2 + int.from_bytes(data[:2], "big")
        records, data = [*records, data[:size]], data[size:]
    seconds, microseconds = np.frombuffer(records[0][23:31], "<u4")
    return seconds + microseconds / 1e6, {record[31:37].hex(":") for record in records}


def convert(log: Path, positions: Path, result: Path) -> None:
    date, stated = log.stem.removeprefix("csi_rx_"), json.loads(positions.read_text())
    began, senders = heard(log)
    addresses = {sender[-5:]: sender for sender in senders}
    logs = [recording.only(log.parent, f"csi_{name}_{date}.dat") for name in ANCHORS]
    rows = np.genfromtxt(recording.only(log.parent, f"rx_trajectory_{date}*.csv"), delimiter=",", usecols=range(4))
    times = rows[:, 0] + rows[:, 1] / 1e9 - began
    start = [float(np.interp(0, times, rows[:, axis])) for axis in (2, 3)]
    places = [[stated["true_tx_positions"]["value"][name]["position"][axis] for axis in "xyz"] for name in ANCHORS]
    radios = [{"receivers": [2 * k], "capture": logs[k].name, "mac": addresses[end]} for k, end in enumerate(ANCHORS.values())]
    site = {"carrierHz": 5e9 + 5e6 * stated["channel"]["value"], "area": {"x": [-3, 3], "y": [-3, 3]}, "targetHeight": 0.2, "start": start}
    robot = {"receivers": [1, 3, 5], "capture": log.name}
    recording.write(result, site | {"receivers": [place for place in places for _ in range(2)], "radios": [*radios, robot]})
    for path in [*logs, log]:
        shutil.copyfile(path, result / path.name)

    # The motion capture has no rows while the robot rests.
    instants = np.arange(0, times[-1], 0.05)
    recording.write_table(result / "truth.csv", "t,x,y", np.c_[instants, *(np.interp(instants, times, rows[:, axis]) for axis in (2, 3))])


if __name__ == "__main__":
    recording.main(convert, __doc__, "log", "positions")
