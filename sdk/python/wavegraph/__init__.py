"""Turns radio channel measurements (CSI) into tracks of people and devices, by driving the Wavegraph tool."""

from ._capture import Capture
from ._errors import Error, Mistake, RunWarning
from ._functions import Likelihood
from ._graph import Graph
from ._live import Live, Update, live
from ._reading import load, read, read_pieces, simulate
from ._result import Result
from ._running import run
from ._sweeping import Study, sweep
from ._wire import Wire

__all__ = [
    "Capture",
    "Error",
    "Graph",
    "Likelihood",
    "Live",
    "Mistake",
    "Result",
    "RunWarning",
    "Study",
    "Update",
    "Wire",
    "live",
    "load",
    "read",
    "read_pieces",
    "run",
    "simulate",
    "sweep",
]
