import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy

from . import _blocks, _tables, _tool
from ._blocks import Array, Json
from ._capture import Capture
from ._errors import Mistake
from ._given import Folder, Site, site_file, write_json
from ._tool import Command, FilePath, Tool

# Frames are up to four times the size of a capture's own values. Room that is never filled costs no memory.
_GROWTH = 4
_MOST_GUESSED_BYTES = 1 << 31


def read(
    path: FilePath,
    *,
    site: Site | None = None,
    set: Mapping[str, Any] | None = None,
    plugins: FilePath | Sequence[FilePath] | None = None,
) -> Capture:
    """The frames of a capture, an array, a recording folder or a scene, whatever its format.

    `set` makes the choices that a file cannot, as in `{"source.sender": "all"}`.
    """
    size = os.path.getsize(path) if os.path.isfile(path) else 0
    parts = _Parts(min(_GROWTH * size, _MOST_GUESSED_BYTES))
    with Folder() as folder, _tool.doing(_command(path, site, set, plugins, folder)) as tool:
        while "exit" not in (head := _blocks.read_head(tool.output)):
            parts.add(head, tool)
    _tool.check(head)
    capture = parts.capture("frames", parts.take("frames"))
    capture.warnings = head["warnings"]
    if rows := parts.take("truth"):
        capture.truth = _tables.of(dict(zip(("t", "id", "x", "y", "z"), rows["rows"].T)))
    capture.route = parts.take("route").get("points")
    if points := parts.take("calibration"):
        capture.calibration = parts.capture("calibration", points)
        places = dict(zip("xyz", points["position"].T))
        capture.calibration.truth = _tables.of({"t": points["time"], "id": numpy.ones(len(points["time"])), **places})
    return capture


def read_pieces(
    path: FilePath,
    frames: int = 1000,
    *,
    site: Site | None = None,
    set: Mapping[str, Any] | None = None,
    plugins: FilePath | Sequence[FilePath] | None = None,
) -> Iterator[Capture]:
    """As `read`, so many frames at a time and without the truth: for a file that is larger than the memory, or a live radio."""
    if frames < 1:
        raise Mistake(f"A piece cannot have {frames} frames. Give 1 or more.")
    parts = _Parts()
    with Folder() as folder, _tool.doing(_command(path, site, {**(set or {}), "write.length": frames}, plugins, folder)) as tool:
        while "exit" not in (head := _blocks.read_head(tool.output)):
            if head["part"] not in ("header", "frames"):
                _blocks.read_arrays(tool.output, head)
                continue
            parts.add(head, tool)
            while parts.count("frames") >= frames:
                yield parts.capture("frames", parts.take("frames", frames))
    _tool.check(head)
    if parts.count("frames"):
        yield parts.capture("frames", parts.take("frames"))


def simulate(scene: Mapping[str, Any], *, plugins: FilePath | Sequence[FilePath] | None = None) -> Capture:
    """The frames, the site and the truth of a scene that is given by its keys."""
    with Folder() as folder:
        return read(folder.put("scene.json", partial(write_json, content=scene)), plugins=plugins)


def load(name: FilePath, *, plugins: FilePath | Sequence[FilePath] | None = None) -> Json:
    """The keys of a site or a scene, whose file may have comments. A shipped one goes by its name, such as scenes/wifi-walk."""
    return _tool.load(name, plugins)[1]


def _command(path: FilePath, site: Site | None, settings: Mapping[str, Any] | None, plugins: Any, folder: Folder) -> Command:
    command = Command(["read", os.fspath(path)])
    command.add("--site", site_file(site, folder))
    command.add("--plugins", plugins)
    command.add_settings(settings)
    return command


class _Rows:
    """An array that grows as its rows are read straight into it."""

    def __init__(self, kind: str, row: list[int], guessed_bytes: int) -> None:
        self.room = numpy.empty((0, *row), "<" + kind)
        self.guess = guessed_bytes // max(1, self.room.itemsize * int(numpy.prod(row)))
        self.count = 0

    def read(self, tool: Tool, count: int) -> None:
        if self.count + count > len(self.room):
            larger = numpy.empty((max(_GROWTH * self.count + count, self.guess), *self.room.shape[1:]), self.room.dtype)
            larger[: self.count] = self.room[: self.count]
            self.room = larger
        _blocks.fill(tool.output, self.room[self.count : self.count + count])
        self.count += count

    def take(self, count: int | None) -> Array:
        taken, self.room = self.room[: count or self.count], self.room[count or self.count :]
        self.count -= len(taken)
        return taken


class _Parts:
    """What `wavegraph read` has sent so far."""

    def __init__(self, guessed_bytes: int = 0) -> None:
        self.guessed_bytes = guessed_bytes
        self.headers: dict[str, Json] = {}
        self.arrays: dict[str, dict[str, _Rows]] = {}

    def add(self, head: Json, tool: Tool) -> None:
        if head["part"] == "header":
            self.headers[head["of"]] = head
        arrays = self.arrays.setdefault(head["part"], {})
        for name, (kind, (count, *row)) in head["arrays"].items():
            if name not in arrays:
                arrays[name] = _Rows(kind, row, self.guessed_bytes if name == "csi" else 0)
            arrays[name].read(tool, count)

    def count(self, part: str) -> int:
        return self.arrays[part]["time"].count if part in self.arrays else 0

    def take(self, part: str, count: int | None = None) -> dict[str, Array]:
        return {name: rows.take(count) for name, rows in self.arrays.get(part, {}).items()}

    def capture(self, part: str, arrays: dict[str, Array]) -> Capture:
        header, frames = self.headers[part], len(arrays["time"])
        band = header["axes"][-1]
        numbers, indices = numpy.unique(arrays.get("sender", numpy.full(frames, -1)), return_inverse=True)
        names = [int(number).to_bytes(6, "big").hex(":") if number >= 0 else "" for number in numbers]
        return Capture(
            csi=arrays["csi"],
            time=arrays["time"],
            subcarriers=numpy.array(band["values"], float) if band["unit"] == "Hz" else None,
            rssi=arrays.get("rssi", numpy.full((frames, 1), numpy.nan, "f4")),
            senders=numpy.array(names)[indices],
            clock=arrays.get("clock"),
            cfo=arrays.get("cfo"),
            rate=header.get("rate"),
            carrier=header.get("carrierHz"),
            facts=dict(header["facts"]),
            site=header.get("site"),
        )
