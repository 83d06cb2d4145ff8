"""Direct delay-Doppler positioning: python -m yardstick.baselines.direct_positioning RECORDING TRACKS.csv

The regularised particle filter of Deutschmann et al. (arXiv:2404.15936), as docs/direct-positioning.md
resolves it. The likelihood is read from an oversampled delay-Doppler map per anchor; --check compares
that map with the literal eq. 11 instead of tracking. For the paper's rate and untempered weights, give
--hop 1 --looks 1077600 --survivors 1 --search-seconds 0.
"""

import argparse
import json
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import recording
from ..recording import LIGHT_SPEED, Site

# The rows of a particle set [6, particle], and the paper's process noise per update.
HEIGHT, VELOCITY, VARIANCE = 2, slice(3, 5), 5
PROCESS_NOISE = np.array([0.0003, 0.0003, 0.02, 0.1, 0.1, 0.3], np.float32)
WINDOW_POWER = 100.0  # the mean power that each window is scaled to, which gives the variance its unit
LEAST_VARIANCE = 1.0
HIGHEST = 2.5  # metres
SEARCH_SURVIVORS = 100

RANGE_STEP = 0.125
SPEED_STEP = 0.005
TOP_SPEED = 1.3


@dataclass(frozen=True)
class Settings:
    particles: int = 16_000
    window: int = 200  # frames
    hop: int = 5  # frames between updates
    looks: float = 1000.0  # the independent samples that a window counts as
    survivors: int = 20  # the effective number of particles that an update must leave
    search_seconds: float = 2.0  # for this long at the start, SEARCH_SURVIVORS must be left instead
    seed: int = 0


class DelayDopplerMap:
    """The share of a window's energy that one path per anchor explains, by range and closing speed."""

    def __init__(self, site: Site, csi: np.ndarray, window: int) -> None:
        self.window = window
        ranges = np.arange(0, farthest_range(site) + 2 * RANGE_STEP, RANGE_STEP)
        speeds = np.arange(-TOP_SPEED, TOP_SPEED + SPEED_STEP / 2, SPEED_STEP)
        self.doppler = doppler_response(site, speeds, window).conj().astype(np.complex64)  # [speed, frame]
        steering = delay_response(site, ranges).conj().astype(np.complex64)
        self.samples = window * csi.shape[2]
        self.profiles = np.empty((csi.shape[1], len(ranges), len(csi)), np.complex64)  # [anchor, range, frame]
        self.energy = np.zeros(len(csi))
        for anchor, profile in enumerate(self.profiles):
            link = np.array(csi[:, anchor])
            link[np.isnan(link).any(axis=1)] = 0
            np.matmul(steering, link.T, out=profile)
            self.energy += np.vecdot(link, link).real

    def explained(self, first: int, ranges: np.ndarray, speeds: np.ndarray) -> np.ndarray:
        """For the window that begins at frame `first`, and arguments of [anchor, particle]: the same shape."""
        frames = slice(first, first + self.window)
        rows = np.clip(ranges / RANGE_STEP, 0, self.profiles.shape[1] - 1.001)
        columns = np.clip((speeds + TOP_SPEED) / SPEED_STEP, 0, len(self.doppler) - 1.001)
        power = np.stack([self._look_up(*anchor) for anchor in zip(self.profiles[..., frames], rows, columns)])
        return power / np.float32(self.samples * self.energy[frames].sum() + 1e-30) * (np.abs(speeds) < TOP_SPEED)

    def _look_up(self, profile: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Compute only the patch of the map that the particles span."""
        top, left = int(rows.min()), int(columns.min())
        patch = profile[top : int(rows.max()) + 2] @ self.doppler[left : int(columns.max()) + 2].T
        return bilinear(patch.real**2 + patch.imag**2, rows - top, columns - left)


def farthest_range(site: Site) -> float:
    area = site.spec["area"]
    corners = np.array([[x, y, 0] for x in area["x"] for y in area["y"]])
    return float(np.linalg.norm(corners[:, None] - site.link_ends[1], axis=-1).max())


def delay_response(site: Site, ranges: np.ndarray) -> np.ndarray:
    """Eq. 4: [range, subcarrier]."""
    return np.exp(-2j * np.pi * np.outer(ranges, site.offsets) / LIGHT_SPEED)


def doppler_response(site: Site, speeds: np.ndarray, window: int) -> np.ndarray:
    """Eq. 3: [speed, frame]."""
    return np.exp(2j * np.pi * np.outer(speeds, np.arange(window) / site.spec["frameRateHz"]) / site.wavelength)


def bilinear(table: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    row, column = np.floor(rows), np.floor(columns)
    across, width, flat = columns - column, table.shape[1], table.ravel()
    at = (row * width + column).astype(np.intp)
    a, b, c, d = (flat[shift:].take(at) for shift in (0, 1, width, width + 1))
    upper, lower = a + across * (b - a), c + across * (d - c)
    return upper + (rows - row) * (lower - upper)


def geometry(anchors: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Ranges and closing speeds: [anchor, particle] each."""
    dx, dy, dz = (anchors[:, axis, None] - state[axis] for axis in range(3))
    ranges = np.sqrt(dx * dx + dy * dy + dz * dz)
    vx, vy = state[VELOCITY]
    return ranges, (dx * vx + dy * vy) / ranges


def explained_exactly(site: Site, block: np.ndarray, ranges: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """What DelayDopplerMap.explained approximates, straight from `block` [frame, anchor, subcarrier]."""
    block = np.nan_to_num(block).astype(complex)
    power = []
    for link, link_ranges, link_speeds in zip(block.swapaxes(0, 1), ranges, speeds):
        b, c = delay_response(site, link_ranges), doppler_response(site, link_speeds, len(block))
        power.append(np.abs(np.sum((c.conj() @ link) * b.conj(), axis=1)) ** 2 / link.size)
    return np.array(power) / np.vdot(block, block).real


def log_likelihood(explained: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """The logarithm of eq. 11 per sample, for a window scaled to WINDOW_POWER."""
    return -WINDOW_POWER * (1 - explained.sum(axis=0)) / variance - np.log(variance)


def tempered_weights(per_sample: np.ndarray, looks: float, survivors: float) -> np.ndarray:
    """Weights from `looks` samples' worth of evidence, halved until enough particles survive."""
    relative = per_sample - per_sample.max()
    while True:
        weights = np.exp(np.maximum(looks * relative, -40))
        weights /= weights.sum()
        if 1 / (weights @ weights) >= min(survivors, len(weights) / 2) - 1e-3:
            return weights
        looks /= 2


def initial_particles(site: Site, count: int, random: np.random.Generator) -> np.ndarray:
    """Anywhere in the area, heading anywhere."""
    ground = [random.uniform(low, high, count) for low, high in (site.spec["area"][axis] for axis in "xy")]
    velocity = random.normal(0, 0.5, (2, count))
    variance = WINDOW_POWER * random.uniform(0.3, 1, count)
    return np.array([*ground, random.normal(1.5, 0.5, count), *velocity, variance], np.float32)


def predict(state: np.ndarray, seconds: float, random: np.random.Generator) -> None:
    """Eq. 6 over one hop, in place. The height bounces between the floor and HIGHEST."""
    state[:2] += seconds * state[VELOCITY]
    state += PROCESS_NOISE[:, None] * random.standard_normal(state.shape, np.float32)
    state[HEIGHT] = np.abs(HIGHEST - np.abs(HIGHEST - np.abs(state[HEIGHT])))
    state[VARIANCE] = np.maximum(state[VARIANCE], LEAST_VARIANCE)


def moments(state: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Eqs. 19 and 20."""
    weights = weights / weights.sum(dtype=float)
    mean = state @ weights
    centred = state - mean[:, None]
    return mean, (centred * weights) @ centred.T


def systematic_resample(weights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The index of each new particle's parent."""
    total = np.cumsum(weights, dtype=float)
    reached = np.floor(total / total[-1] * len(weights) + random.random()).astype(np.intp)
    return np.repeat(np.arange(len(weights)), np.diff(reached, prepend=0))


def kernel_noise(covariance: np.ndarray, count: int, random: np.random.Generator) -> np.ndarray:
    """Draws from the Gaussian kernel of optimal bandwidth: [6, particle]."""
    size = len(covariance)
    bandwidth = (4 / (count * (size + 2))) ** (1 / (size + 4))
    root = np.linalg.cholesky(covariance + np.diag(1e-9 * np.diag(covariance) + 1e-12))
    return (bandwidth * root).astype(np.float32) @ random.standard_normal((size, count), np.float32)


def track(site: Site, maps: DelayDopplerMap, times: np.ndarray, settings: Settings) -> Iterator[tuple]:
    """Algorithm 1. Yields rows of (t, id, x, y, vx, vy), stamped with the window's centre."""
    random = np.random.default_rng(settings.seed)
    anchors = site.link_ends[1].astype(np.float32)
    seconds = settings.hop / site.spec["frameRateHz"]
    state = initial_particles(site, settings.particles, random)
    for first in range(0, len(times) - maps.window + 1, settings.hop):
        predict(state, seconds, random)
        evidence = log_likelihood(maps.explained(first, *geometry(anchors, state)), state[VARIANCE])
        searching = times[first] - times[0] < settings.search_seconds
        weights = tempered_weights(evidence, settings.looks, SEARCH_SURVIVORS if searching else settings.survivors)
        mean, covariance = moments(state, weights)
        yield (times[first] + times[first + maps.window - 1]) / 2, 1, *mean[:2], *mean[VELOCITY]
        state = state.take(systematic_resample(weights, random), axis=1)
        state += kernel_noise(covariance, settings.particles, random)


def map_error(site: Site, csi: np.ndarray, maps: DelayDopplerMap, settings: Settings) -> dict:
    """The map against the exact value on five windows, as shares of each window's peak.

    Half of the test states are drawn from the prior, half are the likeliest of that draw.
    """
    state = initial_particles(site, settings.particles, np.random.default_rng(settings.seed))
    ranges, speeds = geometry(site.link_ends[1], state[:, np.hypot(*state[VELOCITY]) < TOP_SPEED])
    errors = []
    for first in np.linspace(0, len(csi) - maps.window, 5).astype(int):
        mapped = maps.explained(first, ranges, speeds)
        chosen = np.r_[:50, np.argsort(mapped.sum(axis=0))[-50:]]
        exact = explained_exactly(site, csi[first : first + maps.window], ranges[:, chosen], speeds[:, chosen])
        errors.append((mapped[:, chosen] - exact) / exact.max())
    return {"rmsError": float(np.sqrt(np.mean(np.square(errors)))), "worstError": float(np.abs(errors).max())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recording")
    parser.add_argument("tracks", nargs="?")
    parser.add_argument("--check", action="store_true", help="print the map's error")
    for name, default in vars(Settings()).items():
        parser.add_argument(f"--{name.replace('_', '-')}", type=type(default), default=default)
    given = parser.parse_args()
    settings = Settings(**{name: getattr(given, name) for name in vars(Settings())})
    if not given.check and given.tracks is None:
        parser.error("give TRACKS.csv or --check")
    if min(settings.particles, settings.window, settings.hop, settings.looks) <= 0:
        parser.error("--particles, --window, --hop and --looks must be positive")
    site, csi, times = recording.read(given.recording)
    if len(csi) < settings.window:
        parser.error("the recording is shorter than one window")
    started = time.process_time()
    maps = DelayDopplerMap(site, csi, settings.window)
    if given.check:
        print(json.dumps(map_error(site, csi, maps, settings)))
        return
    rows = list(track(site, maps, times, settings))
    seconds = time.process_time() - started
    recording.write_tracks(given.tracks, rows)
    print(json.dumps({"seconds": round(seconds, 3), "recordingSeconds": len(csi) / site.spec["frameRateHz"]}))


if __name__ == "__main__":
    main()
