from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy

from ._blocks import Array, Json
from ._tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(eq=False, repr=False)
class Capture:
    """CSI in memory. `read` gives one, and `run` takes one. Of your own, only `csi` is needed."""

    csi: Array
    """Complex [frame, link, subcarrier]. A lost link is NaN."""
    time: Array = field(default_factory=lambda: numpy.empty(0))
    """Seconds, [frame]. Left empty, the frames follow each other at `rate`, or at the site's."""
    subcarriers: Array | None = None
    """Each one's offset from the carrier in hertz."""
    rssi: Array | None = None
    """The received power in dBm, [frame, radio]. NaN where the format gives none."""
    senders: Array | None = None
    """Each frame's sender, as aa:bb:cc:dd:ee:ff. Empty where the format gives none."""
    clock: Array | None = None
    """The receive time in seconds on the receiver's own clock, [frame, link]."""
    cfo: Array | None = None
    """The carrier offset in hertz that the receiver reported, [frame, link]."""
    rate: float | None = None
    """The nominal number of frames a second."""
    carrier: float | None = None
    """The centre frequency in hertz, where the radio gave it."""
    facts: dict[str, bool] = field(default_factory=dict)
    """What is known of the signal, such as coherent-over-time or simulated."""
    site: Json | None = None
    """The keys of a site.json."""
    truth: Table | None = None
    """The columns t, id, x, y and z. A row with only a time says that nobody is there."""
    route: Array | None = None
    """The path that was walked, [point, (x, y)]."""
    calibration: Capture | None = None
    """Frames of a transmitter at the places that its own truth gives."""
    warnings: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.csi)

    def __getitem__(self, frames: slice | Array) -> Capture:
        """Some of the frames, by a slice or a mask, with the truth of their time."""
        if not isinstance(frames, slice) and numpy.ndim(frames) != 1:
            raise TypeError("Index a capture with a slice or a mask of its frames. One frame's values are capture.csi[index].")
        columns = {name: getattr(self, name) for name in ("csi", "time", "rssi", "senders", "clock", "cfo")}
        changes: dict[str, Any] = {name: array[frames] for name, array in columns.items() if array is not None and len(array)}
        if self.truth is not None and len(time := changes.get("time", ())):
            changes["truth"] = self.truth[(self.truth["t"] >= time[0]) & (self.truth["t"] <= time[-1])]
        return dataclasses.replace(self, **changes)

    def __repr__(self) -> str:
        seconds = f", {self.time[-1] - self.time[0]:.1f} s" if len(self.time) else ""
        extras = [name for name in ("site", "truth", "route", "calibration") if getattr(self, name) is not None]
        origin = "simulated " if self.facts.get("simulated") else ""
        return f"<Capture: {origin}csi {numpy.shape(self.csi)}{seconds}{', with ' + ', '.join(extras) if extras else ''}>"

    def spectrogram(self, ax: Axes | None = None) -> Axes:
        """Draws how fast the amplitude changes over time, as the graph `explore` finds it."""
        from ._running import run

        return run("explore", input=self, keep="spectrogram").spectrogram(ax=ax)
