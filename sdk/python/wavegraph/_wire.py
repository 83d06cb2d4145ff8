from __future__ import annotations

import json
import zipfile
from typing import Any

import numpy

from ._blocks import Array, Json
from ._tool import FilePath

_SHAPES = ".shapes"
_HEADER = "header.json"


class Wire:
    """Every message that passed on a wire. `wire[name]` is one of its port type's arrays, with the message first.

    An array whose shape changes, as the points of a scan do, is a list with an array for each message, or None where that has none.
    """

    def __init__(self, path: FilePath) -> None:
        """Opens a saved wire."""
        with numpy.load(path) as file:
            self.header: Json = json.loads(file[_HEADER])
            self._stored: dict[str, Array] = {name: file[name] for name in file.files if name != _HEADER}

    @property
    def time(self) -> Array:
        """Each message's seconds."""
        return self._stored["time"]

    @property
    def type(self) -> str:
        """Its port type, such as spectra."""
        return str(self.header["portType"])

    @property
    def axes(self) -> dict[str, Array]:
        """The values along each axis of a message, by its name."""
        return {axis["name"]: numpy.array(axis["values"]) for axis in self.header["axes"]}

    def keys(self) -> list[str]:
        return [name for name in self._stored if not name.endswith(_SHAPES)]

    def __contains__(self, name: str) -> bool:
        return name in self.keys()

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"The wire has no '{name}'. It has {', '.join(self.keys())}.")
        if (shapes := self._stored.get(name + _SHAPES)) is None:
            return self._stored[name]
        ends = numpy.cumsum(numpy.maximum(shapes, 0).prod(axis=1))
        pieces = numpy.split(self._stored[name].ravel(), ends[:-1])
        return [None if shape[0] < 0 else piece.reshape(shape) for piece, shape in zip(pieces, shapes)]

    def __repr__(self) -> str:
        return f"<Wire: {len(self)} {self.type}, with {', '.join(self.keys())}>"

    def save(self, path: FilePath) -> None:
        """Writes it as a saved wire, which --input takes."""
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(zipfile.ZipInfo(_HEADER), json.dumps(self.header))
            for name, array in self._stored.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                    numpy.save(entry, array)
