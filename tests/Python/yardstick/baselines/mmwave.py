"""Multi-person tracking with a mmWave bistatic link, after Wang et al. (see docs/mmwave.md).

python -m yardstick.baselines.mmwave RECORDING TRACKS.csv [NAME=VALUE ...]

Each NAME=VALUE overrides one field of Settings.
"""

import json
import sys
import time
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.optimize import linear_sum_assignment

from .. import recording
from ..recording import LIGHT_SPEED, Site


@dataclass(frozen=True)
class Settings:
    newton_steps: int = 2
    mti_frames: int = 50  # 1 is the classic two-pulse canceller
    cpi_frames: int = 20
    hop_frames: int = 10
    max_order: int = 8
    order_over_noise: float = 2.0
    order_range_db: float = 25.0
    delay_bins: int = 512
    angle_bins: int = 91
    prune: bool = True
    cir_over_noise: float = 2.0
    cir_neighbours: int = 7
    min_fit: float = 0.5
    window_cpis: int = 7
    eps: float = 0.35
    min_points: int = 5
    acceleration_density: float = 1.0
    measurement_sigma: float = 0.12
    gate: float = 1.0  # Infinity is the plain Hungarian assignment
    penalty: float = 1000.0
    birth_hits: int = 5
    keep_hits: int = 25
    coast_seconds: float = 1.0


@dataclass(frozen=True)
class Geometry:
    """The array's frame and the transmitter in it."""

    centre: np.ndarray  # [3]
    axis: np.ndarray  # [3], from the first element to the last
    normal: np.ndarray  # [3], level, on the area's side
    along: np.ndarray  # [element], metres along the axis
    baseline: np.ndarray  # [3], from the centre to the transmitter
    area: np.ndarray  # [x or y, low or high]
    rise: float  # of the targets above the centre

    @staticmethod
    def of(site: Site) -> "Geometry":
        transmitters, elements = site.link_ends
        centre, area = elements.mean(axis=0), np.array([site.spec["area"]["x"], site.spec["area"]["y"]], float)
        axis = (elements[-1] - elements[0]) / np.linalg.norm(elements[-1] - elements[0])
        normal = np.array([-axis[1], axis[0], 0])
        normal *= np.sign(normal[:2] @ (area.mean(axis=1) - centre[:2]))
        rise = site.spec["targetHeight"] - centre[2]
        return Geometry(centre, axis, normal, (elements - centre) @ axis, transmitters[0] - centre, area, rise)


def phasor(radians: np.ndarray) -> np.ndarray:
    radians = radians.astype(np.float32)
    return np.cos(radians) + 1j * np.sin(radians)


def power(values: np.ndarray) -> np.ndarray:
    return values.real**2 + values.imag**2


def calibrate(csi: np.ndarray, site: Site, settings: Settings) -> np.ndarray:
    """Give every frame's direct path zero delay, zero phase and unit gain."""
    transmitters, elements = site.link_ends
    direct = np.linalg.norm(elements - transmitters, axis=1)
    beam = phasor(2 * np.pi * (direct - direct.mean()) / site.wavelength) @ csi / len(direct)
    turn = 2 * np.pi * site.offsets / (site.offsets[1] - site.offsets[0])
    delay = np.argmax(power(fft.ifft(beam, settings.delay_bins)), axis=1) / settings.delay_bins
    moments = np.stack([turn**0, 1j * turn, -(turn**2)], axis=1)
    for _ in range(settings.newton_steps):
        value, slope, curve = ((beam * phasor(np.outer(delay, turn))) @ moments).T
        delay -= (slope * value.conj()).real / (power(slope) + (curve * value.conj()).real)
    ramp = phasor(np.outer(delay, turn))
    return csi * (ramp / np.mean(beam * ramp, axis=1, keepdims=True))[:, None]


def remove_clutter(csi: np.ndarray, count: int) -> np.ndarray:
    """Subtract the mean of the `count` frames before; the first `count` frames give no output."""
    sums = np.zeros_like(csi)
    np.cumsum(csi[:-1] - csi[0], axis=0, out=sums[1:])
    return csi[count:] - csi[0] - (sums[count:] - sums[:-count]) * np.float32(1 / count)


def signal_subspaces(moving: np.ndarray, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Each CPI's leading eigenvectors [cpi, max_order, link, subcarrier], from its Gram matrix, and its order."""
    flat = moving.reshape(len(moving), -1)
    snapshots = sliding_window_view(flat, settings.cpi_frames, axis=0)[:: settings.hop_frames].swapaxes(1, 2)
    values, vectors = np.linalg.eigh(snapshots @ snapshots.conj().swapaxes(1, 2))
    floor = np.maximum(settings.order_over_noise * values[:, :1], 10 ** (-settings.order_range_db / 10) * values[:, -1:])
    values, vectors = values[:, ::-1][:, : settings.max_order], vectors[..., ::-1][..., : settings.max_order]
    bases = (vectors / np.sqrt(values)[:, None]).conj().swapaxes(1, 2) @ snapshots
    return bases.reshape(*values.shape, *moving.shape[1:]), np.sum(values > floor, axis=1)


def delay_profiles(moving: np.ndarray, settings: Settings) -> np.ndarray:
    """CIR power [cpi, delay bin] over the CPI's frames and the elements, interpolated from a short transform."""
    short = fft.next_fast_len(2 * moving.shape[2] - 1)
    frames = power(fft.ifft(moving, short)).sum(axis=1)
    profiles = sliding_window_view(frames, settings.cpi_frames, axis=0)[:: settings.hop_frames].sum(axis=-1)
    return fft.irfft(fft.rfft(profiles), settings.delay_bins)


def searched_bins(profiles: np.ndarray, reach: int, settings: Settings) -> np.ndarray:
    """A mask [cpi, reach] of the bins round each CIR peak."""
    if not settings.prune:
        return np.ones((len(profiles), reach), bool)
    peaks = (profiles > np.roll(profiles, 1, axis=1)) & (profiles >= np.roll(profiles, -1, axis=1))
    peaks &= profiles > settings.cir_over_noise * np.median(profiles, axis=1, keepdims=True)
    shifts = range(-settings.cir_neighbours, settings.cir_neighbours + 1)
    return np.any([np.roll(peaks, shift, axis=1)[:, :reach] for shift in shifts], axis=0)


def grid_peaks(fit: np.ndarray, bins: np.ndarray, least: float) -> np.ndarray:
    """Rows of (delay bin, angle bin), refined by parabolas, for the maxima of `fit` [searched bin, angle]."""
    rows, columns = np.nonzero((fit[1:-1, 1:-1] > least) & (bins[2:] - bins[:-2] == 2)[:, None])
    patch = fit[rows[:, None, None] + np.arange(3)[:, None], columns[:, None, None] + np.arange(3)]
    top = patch[:, 1, 1] >= patch.max(axis=(1, 2))
    before, middle, after = np.stack([patch[top, :, 1], patch[top, 1, :]], axis=-1).swapaxes(0, 1)
    return np.c_[bins[rows[top] + 1], columns[top] + 1] + 0.5 * (before - after) / (before - 2 * middle + after - 1e-12)


def music(moving: np.ndarray, site: Site, geometry: Geometry, settings: Settings) -> np.ndarray:
    """Rows of (cpi, excess path length, sine of the angle from broadside)."""
    bin_metres = LIGHT_SPEED / (site.offsets[1] - site.offsets[0]) / settings.delay_bins
    reach = min(int(longest_excess(geometry) / bin_metres) + 2, settings.delay_bins)
    sines = np.linspace(-1, 1, settings.angle_bins)
    by_delay = phasor(2 * np.pi * np.outer(np.arange(reach) * bin_metres, site.offsets) / LIGHT_SPEED)
    by_angle = phasor(-2 * np.pi * np.outer(geometry.along, sines) / site.wavelength)
    searched = searched_bins(delay_profiles(moving, settings), reach, settings)
    found = [np.empty((0, 3))]
    for cpi, (basis, order) in enumerate(zip(*signal_subspaces(moving, settings))):
        bins = np.flatnonzero(searched[cpi])
        if order and len(bins) >= 3:
            delayed = by_delay[bins] @ basis[:order].reshape(-1, basis.shape[-1]).T
            beams = delayed.reshape(-1, len(by_angle)) @ by_angle
            fit = power(beams).reshape(len(bins), order, -1).sum(axis=1) / basis[0].size
            peaks = grid_peaks(fit, bins, settings.min_fit)
            found.append(np.c_[np.full(len(peaks), cpi), peaks * [bin_metres, sines[1] - sines[0]] - [0, 1]])
    return np.concatenate(found)


def longest_excess(geometry: Geometry) -> float:
    corners = np.array([[x, y] for x in geometry.area[0] for y in geometry.area[1]]) - geometry.centre[:2]
    lengths = np.linalg.norm(corners, axis=1) + np.linalg.norm(corners - geometry.baseline[:2], axis=1)
    return float(lengths.max() - np.linalg.norm(geometry.baseline))


def locate(excess: np.ndarray, sine: np.ndarray, geometry: Geometry) -> np.ndarray:
    """Where each bearing meets its bistatic ellipsoid at the targets' height: [point, 2]."""
    direct = np.linalg.norm(geometry.baseline)
    length, up = direct + excess, np.zeros_like(sine)
    for _ in range(3):
        ahead = np.sqrt(np.maximum(1 - sine**2 - up**2, 0))
        bearing = np.outer(sine, geometry.axis) + np.outer(ahead, geometry.normal) + np.outer(up, [0, 0, 1])
        distance = (length**2 - direct**2) / (2 * (length - bearing @ geometry.baseline))
        up = geometry.rise / np.maximum(distance, 0.5)
    return (geometry.centre + distance[:, None] * bearing)[:, :2]


def cluster_centres(points: np.ndarray, settings: Settings) -> np.ndarray:
    """DBSCAN's centroids [cluster, 2]. A point counts itself; a border point joins its nearest core."""
    distance = np.linalg.norm(points[:, None] - points, axis=-1)
    core = np.sum(distance <= settings.eps, axis=1) >= settings.min_points
    if not core.any():
        return np.empty((0, 2))
    distance = distance[:, core]
    linked, labels = distance[core] <= settings.eps, np.arange(core.sum())
    while not np.array_equal(labels, lowest := np.where(linked, labels, len(labels)).min(axis=1)):
        labels = lowest
    members = (labels[distance.argmin(axis=1)] == np.unique(labels)[:, None]) & (distance.min(axis=1) <= settings.eps)
    return members @ points / members.sum(axis=1, keepdims=True)


def detect(csi: np.ndarray, times: np.ndarray, site: Site, settings: Settings) -> tuple[np.ndarray, list[np.ndarray]]:
    """The centre time of each DBSCAN window, and its centroids."""
    geometry = Geometry.of(site)
    moving = remove_clutter(calibrate(csi, site, settings), settings.mti_frames)
    cpi, excess, sine = music(moving, site, geometry, settings).T
    points = locate(excess, sine, geometry)
    inside = np.all((points >= geometry.area[:, 0]) & (points <= geometry.area[:, 1]), axis=1)
    cpi, points = cpi[inside], points[inside]
    span = settings.cpi_frames + (settings.window_cpis - 1) * settings.hop_frames
    centres = sliding_window_view(times[settings.mti_frames :], span)[:: settings.hop_frames].mean(axis=1)
    bounds = np.searchsorted(cpi, np.arange(len(centres))[:, None] + [0, settings.window_cpis])
    return centres, [cluster_centres(points[first:last], settings) for first, last in bounds]


@dataclass
class Track:
    """A constant-velocity Kalman filter. The two axes are alike, so they share one covariance."""

    state: np.ndarray  # [position or velocity, x or y]
    covariance: np.ndarray  # [2, 2]
    hits: int = 1
    misses: int = 0
    last_hit_row: int = 0
    rows: list[tuple] = field(default_factory=list)

    def predict(self, step: float, density: float) -> None:
        move = np.array([[1, step], [0, 1]])
        self.state = move @ self.state
        self.covariance = move @ self.covariance @ move.T
        self.covariance += density * np.array([[step**3 / 3, step**2 / 2], [step**2 / 2, step]])
        self.misses += 1

    def correct(self, point: np.ndarray, sigma: float) -> None:
        gain = self.covariance[:, :1] / (self.covariance[0, 0] + sigma**2)
        self.state = self.state + gain * (point - self.state[0])
        self.covariance = self.covariance - gain * self.covariance[0]
        self.hits, self.misses, self.last_hit_row = self.hits + 1, 0, len(self.rows)


def associate(tracks: list[Track], points: np.ndarray, settings: Settings) -> list[tuple[int, int]]:
    """The Hungarian assignment with a penalty beyond the gate; penalised pairs are dropped."""
    predicted = np.reshape([track.state[0] for track in tracks], (-1, 2))
    distance = np.linalg.norm(predicted[:, None] - points, axis=-1)
    pairs = linear_sum_assignment(np.where(distance <= settings.gate, distance, settings.penalty))
    return [(i, j) for i, j in zip(*pairs) if distance[i, j] <= settings.gate]


def follow(times: np.ndarray, detections: list[np.ndarray], settings: Settings) -> list[Track]:
    """Every track that was ever started, in order of birth."""
    started: list[Track] = []
    alive: list[Track] = []
    for t, step, points in zip(times, np.diff(times, prepend=times[0]), detections):
        for track in alive:
            track.predict(step, settings.acceleration_density)
        pairs = associate(alive, points, settings)
        for i, j in pairs:
            alive[i].correct(points[j], settings.measurement_sigma)
        patience = [settings.coast_seconds if track.hits >= settings.birth_hits else 0 for track in alive]
        alive = [track for track, seconds in zip(alive, patience) if track.misses * step <= seconds + 1e-9]
        for point in np.delete(points, [j for _, j in pairs], axis=0):
            started.append(Track(np.array([point, [0, 0]]), np.diag([settings.measurement_sigma**2, 1.0])))
            alive.append(started[-1])
        for track in alive:
            track.rows.append((t, *track.state.ravel()))
    return started


def track_rows(tracks: list[Track], settings: Settings) -> list[tuple]:
    """Rows of the tracks file. Short-lived tracks and predictions after a track's last hit are left out."""
    kept = [track for track in tracks if track.hits >= settings.keep_hits]
    return [
        (t, number, *state)
        for number, track in enumerate(kept, 1)
        for t, *state in track.rows[: track.last_hit_row + 1]
    ]


def main(folder: str, output: str, *overrides: str) -> None:
    settings = Settings(**{name: json.loads(value) for name, value in (text.split("=") for text in overrides)})
    site, csi, times = recording.read(folder)
    csi = np.array(csi)
    began = time.process_time()
    rows = track_rows(follow(*detect(csi, times, site, settings), settings), settings)
    seconds = time.process_time() - began
    recording.write_tracks(output, rows)
    print(json.dumps({"seconds": round(seconds, 4), "recordingSeconds": len(times) / site.spec["frameRateHz"]}))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
