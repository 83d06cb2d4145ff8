"""Contact-free tracking after Li et al.: python -m yardstick.baselines.massive_mimo RECORDING TRACKS.csv

Calibration, moving-average background removal, SICAR, CBCS and GM-PHD, as docs/massive-mimo.md has them.
The settings marked as additions are not in the paper; that file says why each is needed.
"""

import argparse
import json
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from itertools import count
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from .. import recording


@dataclass(frozen=True)
class Settings:
    window: int = 10  # frames
    background: int = 20  # frames
    subcarriers: int = 0  # how many SICAR sees; 0 is their average
    antennas: str = ""  # counted from 1, such as "1-24" or "4,5,20,21"; empty is all
    doppler_bins: int = 128
    sicar_range_db: float = 30.0
    sicar_iterations: int = 8  # an addition
    grid_step: float = 0.03
    noise_shape: float = 1.0  # a; the paper has 100 / var|y|
    noise_rate: float = 0.1  # b; the paper has 1
    least_gain: float = 3.0  # an addition: nats that an atom must bring
    tolerance: float = 1e-3
    cbcs_iterations: int = 60  # an addition, and what ends nearly every search
    cluster: float = 0.7  # an addition: metres
    cluster_range_db: float = 10.0  # an addition
    speed_sigma: float = 0.3
    position_sigma: float = 0.15
    survival: float = 0.99
    detection: float = 0.95
    clutter: float = 0.3  # false locations per square metre
    birth_weight: float = 0.01
    prune: float = 1e-5
    merge: float = 0.2
    cap: int = 50


# Calibration (section III-A)


def phase_error(parameters: np.ndarray, n: np.ndarray) -> np.ndarray:
    """Equations 2 and 3, with the arctangent kept continuous."""
    gain, delay, skew, slope, offset = parameters
    return np.unwrap(np.arctan2(gain * np.sin(n * delay + skew), np.cos(n * delay))) + n * slope + offset


def fit_phase_error(phase: np.ndarray) -> np.ndarray:
    """The curve of equation 2 nearest to one antenna's unwrapped residual phase."""
    if len(phase) <= 5:  # no more subcarriers than parameters: the curve passes through them all
        return phase
    n = np.arange(1, len(phase) + 1)
    slope, offset = np.polyfit(n, phase, 1)
    delay = 2.2 / len(n)
    start = [0.8, delay, 0.0, slope - delay, offset]
    fit = least_squares(lambda p: phase_error(p, n) - phase, start, method="lm", max_nfev=100)
    return phase_error(fit.x, n)


def line_of_sight_residual(folder: Path) -> np.ndarray:
    """Unit phasors [point, antenna, subcarrier] of a calibration recording, with the direct path taken out."""
    site, csi, _ = recording.read(folder)
    points = np.loadtxt(folder / "truth.csv", delimiter=",", skiprows=1, ndmin=2)[:, 2:5]
    length = np.linalg.norm(points[:, None] - site.link_ends[1], axis=-1)
    return np.exp(1j * (np.angle(csi) + 2 * np.pi * length[..., None] * site.frequencies / recording.LIGHT_SPEED))


def fit_calibration(folder: Path) -> np.ndarray:
    """The [antenna, subcarrier] factors that undo the hardware's phase."""
    residual = np.nan_to_num(line_of_sight_residual(folder)).mean(axis=0)
    curves = np.array([fit_phase_error(phase) for phase in np.unwrap(np.angle(residual), axis=1)])
    offsets = np.angle(np.sum(residual * np.exp(-1j * curves), axis=1, keepdims=True))
    return np.exp(-1j * (curves + offsets)).astype(np.complex64)


def calibrate(csi: np.ndarray, correction: np.ndarray, subcarriers: int = 0) -> np.ndarray:
    """The middle `subcarriers` of the corrected CSI; with 0, the average of all as a single one."""
    total = csi.shape[2]
    if not subcarriers:
        return np.einsum("taf,af->ta", csi, correction / total)[..., None]
    band = slice((total - subcarriers) // 2, (total + subcarriers) // 2)
    return csi[..., band] * correction[:, band]


def wavenumber(site: recording.Site) -> float:
    """Radians per metre in the middle of the band."""
    return 2 * np.pi * site.frequencies.mean() / recording.LIGHT_SPEED


def grid(site: recording.Site, step: float) -> np.ndarray:
    """Points [point, 2] that cover the area."""
    x, y = (np.arange(low, high + step / 2, step) for low, high in (site.spec["area"][axis] for axis in "xy"))
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)


def distances(points: np.ndarray, height: float, antennas: np.ndarray) -> np.ndarray:
    """From each of `points` ([point, 2], at `height`) to each antenna."""
    dx, dy = points[:, :1] - antennas[:, 0], points[:, 1:] - antennas[:, 1]
    return np.sqrt(dx * dx + dy * dy + (height - antennas[:, 2]) ** 2)


def phasors(phase: np.ndarray) -> np.ndarray:
    phase = phase.astype(np.float32)
    return np.cos(phase) + 1j * np.sin(phase)


# Target-of-interest extraction (section IV-A)


def remove_background(csi: np.ndarray, length: int) -> np.ndarray:
    """Subtract from each frame the mean of the last `length` frames, or of all so far. A lost sample becomes 0."""
    heard = ~np.isnan(csi)
    total, frames = np.cumsum(np.where(heard, csi, 0), axis=0, dtype=np.complex128), np.cumsum(heard, axis=0)
    for running in (total, frames):
        running[length:] = running[length:] - running[:-length]
    return np.where(heard, csi - total / np.maximum(frames, 1), 0).astype(np.complex64)


def tones(samples: int, bins: int) -> np.ndarray:
    """[sample, bin] complex sinusoids whose phase is zero in the middle of the samples."""
    return phasors(2 * np.pi * np.outer(np.arange(samples) - (samples - 1) / 2, np.fft.fftfreq(bins)))


def sicar(block: np.ndarray, settings: Settings) -> np.ndarray:
    """Algorithm 1 on a [frame, antenna, subcarrier] window: one complex number per antenna."""
    residual = block.transpose(1, 2, 0).copy()
    antennas, subcarriers, frames = residual.shape
    delays, dopplers = tones(subcarriers, subcarriers), tones(frames, settings.doppler_bins)
    total, floor, live = np.zeros(antennas, complex), None, np.arange(antennas)
    for _ in range(settings.sicar_iterations):
        profile = (delays.conj().T @ residual[live]).reshape(-1, frames) @ dopplers.conj()
        profile = profile.reshape(len(live), -1)
        peak = np.argmax(np.abs(profile), axis=1)
        amplitude = profile[np.arange(len(live)), peak] / (subcarriers * frames)
        if floor is None:
            floor = np.abs(amplitude) * 10 ** (-settings.sicar_range_db / 20)
        strong = np.abs(amplitude) >= floor[live]
        live, amplitude = live[strong], amplitude[strong]
        if not len(live):
            break
        delay, doppler = np.divmod(peak[strong], settings.doppler_bins)
        residual[live] -= amplitude[:, None, None] * delays.T[delay, :, None] * dopplers.T[doppler, None, :]
        total[live] += amplitude
    return total


# Complex Bayesian compressive sensing (section IV-B)


def dictionary(site: recording.Site, points: np.ndarray, antennas: np.ndarray | slice = slice(None)) -> np.ndarray:
    """[point, antenna] responses of a point scatterer, each of unit norm."""
    tx, rx = (ends[antennas] for ends in site.link_ends)
    length = distances(points, site.spec["targetHeight"], tx) + distances(points, site.spec["targetHeight"], rx)
    return phasors(-wavenumber(site) * length) / np.float32(np.sqrt(len(rx)))


def evidence(alpha: np.ndarray | float, s: np.ndarray | float, ratio: np.ndarray, exponent: float) -> np.ndarray:
    """What one atom of precision `alpha` adds to the log marginal likelihood; `ratio` is |q|²/g."""
    return -np.log1p(s / alpha) - exponent * np.log1p(-ratio / (alpha + s))


def best_precision(s: np.ndarray | float, ratio: np.ndarray, exponent: float) -> np.ndarray:
    """The `alpha` that maximises `evidence`: infinite where the atom is better left out."""
    excess = exponent * ratio - s
    return np.where(excess > 0, s * np.maximum(s - ratio, 1e-9) / np.maximum(excess, 1e-30), np.inf)


class SparseModel:
    """The fast relevance vector machine's state, with the noise level integrated out."""

    def __init__(self, atoms: np.ndarray, y: np.ndarray, shape: float, rate: float):
        self.atoms, self.y, self.rate, self.exponent = atoms, y, rate, len(y) + shape
        self.precision: dict[int, float] = {}
        self.inverse = np.eye(len(y), dtype=complex)  # of B = I + Σ φφ^H / α
        self.S = np.ones(len(atoms), np.float32)
        self.Q = self.correlate(y)

    @property
    def G(self) -> float:
        return np.vdot(self.y, self.inverse @ self.y).real + self.rate

    def correlate(self, vector: np.ndarray) -> np.ndarray:
        return (self.atoms @ vector.conj().astype(np.complex64)).conj()

    def set_precision(self, atom: int, alpha: float) -> None:
        """Add, re-estimate or delete: each changes B by rank one."""
        change = 1 / alpha - 1 / self.precision.pop(atom, np.inf)
        if np.isfinite(alpha):
            self.precision[atom] = alpha
        whitened = self.inverse @ self.atoms[atom]
        scale = float(change / (1 + change * np.vdot(self.atoms[atom], whitened).real))
        overlap = self.correlate(whitened)
        self.S -= scale * np.abs(overlap) ** 2
        self.Q -= complex(scale * np.vdot(whitened, self.y)) * overlap
        self.inverse -= scale * np.outer(whitened, whitened.conj())

    def best_addition(self) -> tuple[float, int, float]:
        """The gain, the atom and its precision. The gain rises with |Q|²/S, so only the top one is worked out."""
        merit = np.abs(self.Q) ** 2 / np.maximum(self.S, 1e-4)
        merit[list(self.precision)] = 0
        atom = int(np.argmax(merit))
        s, ratio = float(self.S[atom]), abs(self.Q[atom]) ** 2 / self.G
        alpha = float(best_precision(s, ratio, self.exponent))
        return float(evidence(alpha, s, ratio, self.exponent)), atom, alpha

    def best_revision(self, price: float) -> tuple[float, int, float]:
        """The same for the atoms in the model; one that brings less than `price` is deleted."""
        if not self.precision:
            return 0.0, -1, np.inf
        chosen, old = list(self.precision), np.array(list(self.precision.values()))
        basis = self.atoms[chosen]
        whitened = basis.conj() @ self.inverse
        S, Q = np.sum(whitened * basis, axis=1).real, whitened @ self.y
        s, q, g = old * S / (old - S), old * Q / (old - S), self.G + np.abs(Q) ** 2 / (old - S)
        ratio = np.abs(q) ** 2 / g
        new = best_precision(s, ratio, self.exponent)
        worth = evidence(new, s, ratio, self.exponent) - price
        gain = np.maximum(worth, 0) - (evidence(old, s, ratio, self.exponent) - price)
        best = int(np.argmax(gain))
        return float(gain[best]), chosen[best], float(new[best]) if worth[best] > 0 else np.inf

    def weights(self) -> tuple[np.ndarray, np.ndarray]:
        """The chosen atoms and their posterior means."""
        chosen = np.array(list(self.precision), int)
        return chosen, self.atoms[chosen].conj() @ (self.inverse @ self.y) / list(self.precision.values())


def cbcs(atoms: np.ndarray, toi: np.ndarray, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Algorithm 2: the chosen atoms and their weights."""
    y = toi / (np.sqrt(np.mean(np.abs(toi) ** 2)) + 1e-30)
    model = SparseModel(atoms, y, settings.noise_shape, settings.noise_rate)
    for _ in range(settings.cbcs_iterations):
        gain, atom, alpha = model.best_addition()
        addition = (gain - settings.least_gain, atom, alpha)
        gain, atom, alpha = max(addition, model.best_revision(settings.least_gain))
        if gain < settings.tolerance:
            break
        model.set_precision(atom, alpha)
    return model.weights()


def groups(points: np.ndarray, weights: np.ndarray, radius: float) -> Iterator[np.ndarray]:
    """Indices within `radius` of the heaviest point left, heaviest first, until none is left."""
    left = np.argsort(-weights)
    while len(left):
        near = np.linalg.norm(points[left] - points[left[0]], axis=1) <= radius
        yield left[near]
        left = left[~near]


def locations(points: np.ndarray, power: np.ndarray, settings: Settings) -> np.ndarray:
    """One location per cluster of atoms, because a body takes several; faint clusters are dropped."""
    clusters = list(groups(points, power, settings.cluster))
    floor = max((power[group].sum() for group in clusters), default=0) * 10 ** (-settings.cluster_range_db / 10)
    strong = [group for group in clusters if power[group].sum() > floor]
    return np.reshape([np.average(points[group], axis=0, weights=power[group]) for group in strong], (-1, 2))


# Gaussian-mixture PHD filter (section IV-C)


@dataclass
class Mixture:
    weight: np.ndarray  # [component]
    mean: np.ndarray  # [component, 4]: x, y, vx, vy
    covariance: np.ndarray  # [component, 4, 4]
    label: np.ndarray  # [component]

    def parts(self) -> tuple[np.ndarray, ...]:
        return self.weight, self.mean, self.covariance, self.label

    def take(self, index: np.ndarray | slice) -> "Mixture":
        return Mixture(*(part[index] for part in self.parts()))

    def join(self, *others: "Mixture") -> "Mixture":
        return Mixture(*map(np.concatenate, zip(*(mixture.parts() for mixture in (self, *others)))))


def births(places: np.ndarray, labels: Iterator[int], settings: Settings) -> Mixture:
    n = len(places)
    spread = np.diag([settings.position_sigma**2] * 2 + [1.0] * 2)
    names = np.array([next(labels) for _ in range(n)], int)
    return Mixture(np.full(n, settings.birth_weight), np.c_[places, np.zeros((n, 2))], np.tile(spread, (n, 1, 1)), names)


def motion_model(dt: float) -> tuple[np.ndarray, np.ndarray]:
    """F and G of equation 6, G with a column for each axis."""
    return np.kron([[1, dt], [0, 1]], np.eye(2)), np.kron([[dt], [1]], np.eye(2))


def predict(mixture: Mixture, dt: float, settings: Settings) -> Mixture:
    F, G = motion_model(dt)
    covariance = F @ mixture.covariance @ F.T + settings.speed_sigma**2 * G @ G.T
    return Mixture(settings.survival * mixture.weight, mixture.mean @ F.T, covariance, mixture.label)


def update(prior: Mixture, places: np.ndarray, settings: Settings) -> Mixture:
    """Equation 15: the missed components, then every component once for each location."""
    innovation = prior.covariance[:, :2, :2] + settings.position_sigma**2 * np.eye(2)
    inverse = np.linalg.inv(innovation)
    gain = prior.covariance[:, :, :2] @ inverse
    miss = places[:, None] - prior.mean[:, :2]
    density = np.exp(-0.5 * np.einsum("zji,jik,zjk->zj", miss, inverse, miss))
    weight = settings.detection * prior.weight * density / (2 * np.pi * np.sqrt(np.linalg.det(innovation)))
    weight /= settings.clutter + weight.sum(axis=1, keepdims=True)
    mean = prior.mean + np.einsum("jik,zjk->zji", gain, miss)
    covariance = prior.covariance - gain @ prior.covariance[:, :2]
    missed = Mixture((1 - settings.detection) * prior.weight, *prior.parts()[1:])
    return missed.join(*(Mixture(w, m, covariance, prior.label) for w, m in zip(weight, mean)))


def collapse(group: Mixture) -> Mixture:
    """One component with the group's moments and its first member's label."""
    total = group.weight.sum()
    mean = group.weight @ group.mean / total
    away = group.mean - mean
    covariance = np.tensordot(group.weight / total, group.covariance + away[:, :, None] * away[:, None], 1)
    return Mixture(np.array([total]), mean[None], covariance[None], group.label[:1])


def reduce(mixture: Mixture, labels: Iterator[int], settings: Settings) -> Mixture:
    """Prune, merge and cap, heaviest first. Of two reported components with one label, the lighter gets a new one."""
    kept = mixture.take(mixture.weight > settings.prune)
    merged = [collapse(kept.take(group)) for group in groups(kept.mean[:, :2], kept.weight, settings.merge)]
    result = kept.take(slice(0)).join(*merged)
    result = result.take(np.argsort(-result.weight)[: settings.cap])
    for index in np.flatnonzero(result.weight > 0.5):
        if result.label[index] in result.label[:index]:
            result.label[index] = next(labels)
    return result


def gm_phd(scans: list[tuple[float, np.ndarray]], dt: float, settings: Settings) -> list[tuple]:
    """Algorithm 3 over (time, locations) pairs: rows of the tracks file."""
    labels = count(1)
    mixture, rows = births(np.empty((0, 2)), labels, settings), []
    for t, places in scans:
        mixture = reduce(update(predict(mixture, dt, settings), places, settings), labels, settings)
        targets = mixture.take(mixture.weight > 0.5)
        rows += [(t, label, *mean) for label, mean in zip(targets.label, targets.mean)]
        mixture = mixture.join(births(places, labels, settings))
    return rows


# The whole chain (Algorithm 4)


def selection(text: str) -> np.ndarray | slice:
    """The indices that `Settings.antennas` names."""
    if not text:
        return slice(None)
    spans = [part.split("-") for part in text.split(",")]
    return np.concatenate([np.arange(int(span[0]) - 1, int(span[-1])) for span in spans])


def locate(site: recording.Site, moving: np.ndarray, times: np.ndarray, settings: Settings) -> list[tuple]:
    """For each window of background-free CSI, its centre time and the locations found in it."""
    points, antennas = grid(site, settings.grid_step), selection(settings.antennas)
    atoms = dictionary(site, points, antennas)
    scans = []
    for start in range(0, len(moving) - settings.window + 1, settings.window):
        window = slice(start, start + settings.window)
        chosen, weights = cbcs(atoms, sicar(moving[window, antennas], settings), settings)
        scans.append((times[window].mean(), locations(points[chosen], np.abs(weights) ** 2, settings)))
    return scans


def track(folder: Path, correction: np.ndarray, settings: Settings) -> list[tuple]:
    site, csi, times = recording.read(folder)
    moving = remove_background(calibrate(csi, correction, settings.subcarriers), settings.background)
    return gm_phd(locate(site, moving, times, settings), settings.window / site.spec["frameRateHz"], settings)


def run(tracker: Callable[..., list[tuple]], settings_type: type, description: str) -> None:
    """The command line: fit the calibration, call `tracker`, write its rows, print the CPU time taken."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recording", type=Path)
    parser.add_argument("tracks", type=Path)
    for field in fields(settings_type):
        parser.add_argument("--" + field.name.replace("_", "-"), type=field.type, default=field.default)
    given = vars(parser.parse_args())
    folder, output = given.pop("recording"), given.pop("tracks")
    started = time.process_time()
    correction = fit_calibration(folder / "calibration")
    fitted = time.process_time()
    rows = tracker(folder, correction, settings_type(**given))
    finished = time.process_time()
    recording.write_tracks(output, rows)
    site, csi, _ = recording.read(folder)
    report = {
        "seconds": finished - started,
        "recordingSeconds": len(csi) / site.spec["frameRateHz"],
        "calibrationSeconds": fitted - started,
    }
    print(json.dumps({name: round(value, 3) for name, value in report.items()}))


if __name__ == "__main__":
    run(track, Settings, __doc__)
