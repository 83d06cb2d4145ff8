"""Puts what a caller holds in memory into the tool's own formats, so that it is checked and read as any file is."""

import hashlib
import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy

from . import _blocks, _tables, _tool
from ._blocks import Array, Json
from ._capture import Capture
from ._errors import Mistake
from ._tool import FilePath
from ._wire import Wire

Site = FilePath | Mapping[str, Any]
Input = FilePath | Capture | Wire | Array
Inputs = Mapping[str, Input]

_GIVEN = "given"


class Folder:
    """The folder that `out=` names, or else one that is made when it is first needed and goes when this object does."""

    def __init__(self, out: FilePath | None = None) -> None:
        self.is_temporary = out is None
        self.made = None if out is None else Path(out).absolute()
        self.removal: weakref.finalize[..., Folder] | None = None

    def __enter__(self) -> "Folder":
        return self

    def __exit__(self, *_: object) -> None:
        if self.removal:
            self.removal()

    # A copy in another process has no say in its life.
    def __getstate__(self) -> Json:
        return {**vars(self), "removal": None}

    @property
    def path(self) -> Path:
        if self.made is None:
            self.made = Path(tempfile.mkdtemp(prefix="wavegraph-"))
            self.removal = weakref.finalize(self, _remove, self.made, os.getpid())
        return self.made

    def put(self, name: str, write: Callable[[Path], object]) -> Path:
        """Has something written under given/. Beside outputs that last its path follows from its content, so a sweep knows it again."""
        (self.path / _GIVEN).mkdir(parents=True, exist_ok=True)
        fresh = Path(tempfile.mkdtemp(dir=self.path / _GIVEN))
        write(fresh / name)
        if self.is_temporary:
            return fresh / name
        lasting = fresh.with_name(_digest(fresh))
        shutil.rmtree(fresh) if lasting.exists() else fresh.rename(lasting)
        return lasting / name

    def recordings(self) -> list[Path]:
        """What a run has recorded of a live input: the files that its receipt lists, or whatever a failed one has left."""
        if (receipt := self.path / "run.json").exists():
            return [Path(path) for path in json.loads(receipt.read_bytes())["recordings"]]
        return [path for path in self.path.iterdir() if path.name != _GIVEN and not path.name.startswith(".")]

    def keep(self) -> None:
        if self.removal:
            self.removal.detach()


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        digest.update(bytes(path.relative_to(folder)))
        with path.open("rb") as file:
            while piece := file.read(1 << 20):
                digest.update(piece)
    return digest.hexdigest()[:16]


def write_json(path: Path, content: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(dict(content), default=_blocks.plain))


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def site_file(site: Site | None, folder: Folder) -> FilePath | None:
    return folder.put("site.json", partial(write_json, content=site)) if isinstance(site, Mapping) else site


def _truth_file(truth: Any, folder: Folder) -> FilePath | None:
    return truth if truth is None or is_path(truth) else folder.put("truth.csv", partial(_tables.write, table=truth))


def options(input: Input | Inputs | None, site: Any, truth: Any, folder: Folder) -> Json:
    """The paths for --input, --site and --truth. With an input for each source, they are dicts by source too."""
    if not isinstance(input, Mapping):
        return dict(zip(("input", "site"), _files(input, site, folder)), truth=_truth_file(truth, folder))

    def own(value: Any, source: str) -> Any:
        return value.get(source) if isinstance(value, Mapping) and value.keys() <= input.keys() else value

    each = {source: options(one, own(site, source), own(truth, source), folder) for source, one in input.items()}
    return {name: {source: paths[name] for source, paths in each.items() if paths[name]} or None for name in ("input", "site", "truth")}


def _files(input: Input | None, site: Site | None, folder: Folder) -> tuple[FilePath | None, FilePath | None]:
    if input is None or isinstance(input, (str, os.PathLike)):
        return input, site_file(site, folder)
    if isinstance(input, Wire):
        return folder.put("wire.npz", input.save), site_file(site, folder)
    if getattr(getattr(input, "dtype", None), "names", None) or hasattr(input, "columns"):
        return folder.put("table.csv", partial(_tables.write, table=input)), site_file(site, folder)
    capture = input if isinstance(input, Capture) else Capture(input)
    site = capture.site if site is None else site
    if site is None:
        return folder.put("capture.npz", partial(_write_array, capture)), None
    keys = site if isinstance(site, Mapping) else _tool.load(site)[1]
    return folder.put("capture", partial(_write_recording, capture, keys)), None


def checked(csi: Any) -> Array:
    array = numpy.asarray(csi)
    if array.ndim != 3 or array.dtype.kind not in "cfiu" or array.size == 0:
        raise Mistake(f"The CSI is {array.dtype} {array.shape}. Give complex numbers as [frame, link, subcarrier].")
    return array.astype("<c8", copy=False)


def times(capture: Capture) -> Array | None:
    if len(capture.time):
        return numpy.asarray(capture.time, "<f8")
    return numpy.arange(len(capture)) / capture.rate if capture.rate else None


def _write_array(capture: Capture, path: Path) -> None:
    arrays: Json = {"csi": checked(capture.csi), "time": times(capture), "offsetsHz": capture.subcarriers}
    for fact, holds in capture.facts.items():
        first, *others = fact.split("-")
        arrays[first + "".join(map(str.capitalize, others))] = float(holds)
    numpy.savez(path, **{name: values for name, values in arrays.items() if values is not None})


def _write_recording(capture: Capture, site: Mapping[str, Any], path: Path) -> None:
    path.mkdir()
    for name, values in {"csi": checked(capture.csi), "time": times(capture), "clock": capture.clock, "cfo": capture.cfo}.items():
        if values is not None:
            numpy.save(path / f"{name}.npy", values)
    if capture.truth is not None:
        _tables.write(path / "truth.csv", capture.truth)
    if capture.route is not None:
        _tables.write(path / "route.csv", dict(zip("xy", numpy.transpose(capture.route))))
    if capture.calibration is not None:
        _write_recording(capture.calibration, site, path / "calibration")
    write_json(path / "site.json", _site_of(capture, site))


def _site_of(capture: Capture, given: Mapping[str, Any]) -> Json:
    """The site with what the capture knows better, and without the files that the capture stands in for."""

    def without(keys: Mapping[str, Any], *names: str) -> Json:
        return {key: value for key, value in keys.items() if key.lower() not in names}

    stated = {key.lower(): value for key, value in given.items()}
    known = {
        "carrierHz": capture.carrier,
        "frameRateHz": stated.get("frameratehz", capture.rate),
        "subcarriers": None if capture.subcarriers is None else {"offsetsHz": capture.subcarriers},
        "facts": {**without(capture.facts, "evenly-sampled"), **stated.get("facts", {})},
        "radios": [without(radio, "capture", "startoffset") for radio in stated.get("radios", [])],
        "truthOffset": None if capture.truth is None else 0,
    }
    known = {key: value for key, value in known.items() if value is not None}
    return {**without(given, "array", *map(str.lower, known)), **known}
