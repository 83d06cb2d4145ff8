"""The two plots that are one call. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import base64
from typing import TYPE_CHECKING

import numpy

from ._blocks import Json
from ._errors import Mistake
from ._wire import Wire

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {"triangle": "^", "square": "s", "diamond": "D", "circle": "o"}
_LINES = {"line": "-", "dashes": "--"}
_SHOWN_DECIBELS = 40
_POINTS_PER_PIXEL = 0.75


def _axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError("This plot needs Matplotlib. Install it, or open the result's report.") from None
    return pyplot.subplots(figsize=size, layout="compressed")[1]


def floor_plan(layers: list[Json], ax: Axes | None) -> Axes:
    ax = _axes(ax, (6, 4.8))
    for layer in layers:
        x, y = numpy.frombuffer(base64.b64decode(layer["points"]), "<f8").reshape(-1, 2).T
        size, label = _POINTS_PER_PIXEL * layer["size"], (layer["name"] or "").replace("$", r"\$")
        if layer["shape"] in _LINES:
            ax.plot(x, y, _LINES[layer["shape"]], color=layer["colour"], linewidth=size, label=label)
        else:
            ax.plot(x, y, _MARKERS[layer["shape"]], color=layer["colour"], markersize=2 * size, markeredgewidth=0, label=label)
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def spectrogram(wire: Wire, link: int, ax: Axes | None) -> Axes:
    axes = wire.header["axes"]
    if len(axes) > 2 or (len(axes) == 2 and axes[0]["unit"]):
        raise Mistake(f"These spectra are maps over {' and '.join(wire.axes)}. Draw one with imshow(wire['power'][index]).")
    power = numpy.empty(0) if len(wire) < 2 else wire["power"][:, link] if len(axes) == 2 else wire["power"]
    if not (power > 0).any():
        raise Mistake("There are no spectra to draw: the input is shorter than their window, or mostly gaps. See the run's warnings.")
    level = 10 * numpy.log10(numpy.maximum(power, power[power > 0].min()))

    # A column of NaN after each spectrum that a gap follows keeps it from being stretched across the gap.
    step = numpy.median(numpy.diff(wire.time))
    gaps = numpy.flatnonzero(numpy.diff(wire.time) > 2 * step) + 1
    edges = numpy.append(numpy.insert(wire.time, gaps, wire.time[gaps - 1] + step), wire.time[-1] + step) - step / 2
    values = numpy.array(axes[-1]["values"])
    half = (values[1] - values[0]) / 2
    top = numpy.nanpercentile(level, 99.9)

    ax = _axes(ax, (8, 3))
    columns = numpy.insert(level, gaps, numpy.nan, axis=0).T
    mesh = ax.pcolormesh(edges, numpy.append(values - half, values[-1] + half), columns, vmin=top - _SHOWN_DECIBELS, vmax=top)
    mesh.set_rasterized(True)
    ax.set(xlabel="time (s)", ylabel=f"{axes[-1]['name']} ({axes[-1]['unit']})", facecolor="0.85")
    ax.figure.colorbar(mesh, ax=ax, label="power (dB)")
    return ax
