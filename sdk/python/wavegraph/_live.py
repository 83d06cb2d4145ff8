from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy

from . import _blocks, _given, _tables, _tool
from ._blocks import Array, Json
from ._capture import Capture
from ._errors import Mistake
from ._given import Input, Inputs, Site
from ._graph import Graph
from ._result import Result
from ._running import Run
from ._tables import Table
from ._tool import FilePath

_STATE = ("x", "y", "vx", "vy", "z", "xx", "xy", "yy")


@dataclass(frozen=True, eq=False)
class Update:
    """One message of a wire that a live run watches."""

    wire: str
    time: float
    arrays: dict[str, Array]
    """Those of its port type."""

    @property
    def tracks(self) -> Table:
        """A row for each target, with the columns of `Result.tracks`."""
        if "state" not in self.arrays:
            raise AttributeError(f"'{self.wire}' carries no tracks. Its arrays are {', '.join(self.arrays)}.")
        count = len(self.arrays["id"])
        columns = {"t": numpy.full(count, self.time), "id": self.arrays["id"].astype(int), **dict(zip(_STATE, self.arrays["state"].T))}
        return _tables.of({**columns, "moving": self.arrays.get("moving", numpy.full(count, numpy.nan))})


class Live:
    """A run that goes on beside your code. Iterating waits for each update until the run ends. Use it in a `with`."""

    def __init__(self, job: Run, is_pushed: bool) -> None:
        self._job, self._is_pushed = job, is_pushed
        self._updates: queue.SimpleQueue[Update | None] = queue.SimpleQueue()
        self._answer: Json | None = None
        self._result: Result | None = None
        self._has_ended = threading.Event()
        self._has_header = self._is_stopping = self._is_closed = self._has_raised = False
        self._tool = _tool.take()
        self._tool.start(job.command, takes_input=is_pushed)
        threading.Thread(target=self._listen, daemon=True).start()

    def push(self, csi: Capture | Array, time: float | Array | None = None) -> None:
        """Sends a frame [link, subcarrier] and its time, several with theirs, or a `Capture`. It waits if the graph is behind."""
        if not self._is_pushed or self._is_stopping:
            raise Mistake("This run takes no frames: it has an input of its own, or has been stopped. Start one with no input=.")
        times = numpy.atleast_1d(numpy.asarray([] if time is None else time, float))
        frames = csi if isinstance(csi, Capture) else Capture(numpy.asarray(csi)[None] if numpy.ndim(csi) == 2 else csi, times)
        values = _given.checked(frames.csi)
        if len(frames.time) != len(values) or not numpy.isfinite(frames.time).all():
            raise Mistake(f"There are {len(values)} frames and {numpy.isfinite(frames.time).sum()} times. Give each frame its seconds.")
        columns = {"csi": (values, "<c8"), "clock": (frames.clock, "<f8"), "cfo": (frames.cfo, "<f4")}
        arrays = {name: numpy.asarray(array, kind) for name, (array, kind) in columns.items() if array is not None}
        if not self._has_header:
            self._tool.send(_blocks.encode(_header_of(frames, values.shape, "--site" in self._job.command.arguments)))
            self._has_header = True
        for index, at in enumerate(frames.time):
            if self._has_ended.is_set():
                self.wait()
                return
            self._tool.send(_blocks.encode({"time": float(at)}, {name: array[index] for name, array in arrays.items()}))

    def poll(self) -> list[Update]:
        """The updates that have come since the last were taken, without waiting."""
        return list(self._take(block=False))

    def __iter__(self) -> Iterator[Update]:
        return self._take(block=True)

    def stop(self) -> None:
        """Ends the input. What has been read is still finished, and its updates still come."""
        if self._is_stopping or self._is_closed:
            return
        self._is_stopping = True
        if self._is_pushed:
            self._tool.close_input()
        else:
            self._tool.send(_blocks.encode({}))

    def wait(self) -> Result:
        """Waits for the run to end, and gives its result or raises its error."""
        if self._is_pushed:
            self.stop()
        self._has_ended.wait()
        self._close()
        if self._result is None:
            self._has_raised = True
            if self._answer is None:
                raise self._tool.ended()
            self._result, self._has_raised = self._job.result(self._answer), False
        return self._result

    @property
    def result(self) -> Result:
        """The whole run's result. Asking for it stops the run."""
        self.stop()
        return self.wait()

    def __enter__(self) -> Live:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        # As on the command line, Ctrl+C finishes and writes what has been read, and a second one aborts.
        try:
            self.stop()
            self._has_ended.wait()
            if kind is None and not self._has_raised:
                self.wait()
        finally:
            self._close()

    def _take(self, block: bool) -> Iterator[Update]:
        with contextlib.suppress(queue.Empty):
            while (update := self._updates.get(block)) is not None:
                yield update
            self._updates.put(None)
            self.wait()

    def _listen(self) -> None:
        try:
            with contextlib.suppress(EOFError):
                while "exit" not in (head := _blocks.read_head(self._tool.output)):
                    arrays = _blocks.read_arrays(self._tool.output, head)
                    if "wire" in head and "time" in head:
                        self._updates.put(Update(head["wire"], head["time"], arrays))
                self._answer = head
        finally:
            self._updates.put(None)
            self._has_ended.set()

    def _close(self) -> None:
        if self._is_closed:
            return
        self._is_closed = True
        if self._answer is not None and not self._is_pushed:
            _tool.give_back(self._tool)
        else:
            _tool.discard(self._tool)
        self._job.close()


def _header_of(frames: Capture, shape: tuple[int, ...], has_site: bool) -> Json:
    def counting(name: str, count: int) -> Json:
        return {"name": name, "unit": "", "values": range(count)}

    band = {"name": "subcarrier offset", "unit": "Hz", "values": frames.subcarriers}
    axes = [counting("link", shape[1]), counting("subcarrier", shape[2]) if frames.subcarriers is None else band]
    header = {"version": 2, "portType": "frames", "rate": frames.rate, "facts": frames.facts}
    if frames.carrier is not None:
        header["parts"] = {"channel": {"carrierHz": frames.carrier}}
    return header if has_site and frames.subcarriers is None else {**header, "axes": axes}


def live(
    graph: Graph | FilePath,
    input: Input | Inputs | None = None,
    *,
    watch: str | Sequence[str] = "tracks",
    site: Site | None = None,
    truth: Any = None,
    offset: Mapping[str, float] | None = None,
    set: Mapping[str, Any] | None = None,
    seed: int = 0,
    keep: str | Sequence[str] | None = None,
    out: FilePath | None = None,
    plugins: FilePath | Sequence[FilePath] | None = None,
    allow_scripts: bool = False,
) -> Live:
    """Starts a run and gives its tracks as they come, or the wires under `watch`. With no input, it takes the frames that you push.

    The other arguments are those of `run`.
    """
    job = Run(graph, "stdin://" if input is None else input, site, truth, offset, set, seed, keep, out, plugins, allow_scripts)
    job.command.add("--stream", watch)
    return Live(job, is_pushed=input is None)
