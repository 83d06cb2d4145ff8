"""Walking bodies and exact-path-length propagation: no plane waves, no grid, no narrowband shortcut."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from .recording import LIGHT_SPEED

STRIDE_METRES = 1.4
# Sideways offset, height above the torso's scattering point, and swing along the heading.
LIMBS = np.array([[0.22, -0.05, 0.15], [-0.22, -0.05, -0.15], [0.1, -0.5, -0.25], [-0.1, -0.5, 0.25]])


@dataclass
class Walk:
    """A path sampled at the frame times."""

    position: np.ndarray  # [frame, 2]
    heading: np.ndarray  # [frame, 2], unit length
    distance: np.ndarray  # [frame], walked so far
    present: np.ndarray  # [frame], bool


def walk(spec: dict, times: np.ndarray) -> Walk:
    """Follow spec's `waypoints` at `speed` from `start` seconds, corners rounded; gone after the last."""
    points = np.array(spec["waypoints"], float)
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    elapsed = times - spec.get("start", 0.0)
    distance = spec.get("speed", 1.0) * (elapsed + 0.04 * np.sin(1.3 * elapsed))
    step = 0.001
    fine = np.arange(0, along[-1] + step, step)
    curve = np.stack([np.interp(fine, along, points[:, axis]) for axis in (0, 1)], axis=1)
    margin = 1000
    padded = np.pad(curve, ((margin, margin), (0, 0)), mode="reflect", reflect_type="odd")
    curve = gaussian_filter1d(padded, 0.2 / step, axis=0)[margin:-margin]
    tangent = np.gradient(curve, axis=0)
    tangent /= np.linalg.norm(tangent, axis=1, keepdims=True) + 1e-12

    def sample(values: np.ndarray) -> np.ndarray:
        return np.stack([np.interp(distance, fine, values[:, axis]) for axis in (0, 1)], axis=1)

    return Walk(sample(curve), sample(tangent), distance, (elapsed >= 0) & (distance <= along[-1]))


def truth_rows(walks: list[Walk], times: np.ndarray, every: int = 1) -> list[tuple]:
    """Rows for truth.csv: each body's axis."""
    return [
        (times[k], number, *path.position[k])
        for number, path in enumerate(walks, 1)
        for k in np.flatnonzero(path.present)[::every]
    ]


def torso_point(centre: np.ndarray, height: float, radius: float, tx: np.ndarray, rx: np.ndarray) -> np.ndarray:
    """Per link, the point of an upright cylinder that faces the bisector of the link's ends: [link, 3]."""
    towards = _unit(tx[:, :2] - centre) + _unit(rx[:, :2] - centre)
    return np.c_[centre + radius * _unit(towards), np.full(len(rx), height)]


def limb_points(path: Walk, frame: int, height: float) -> np.ndarray:
    """Arms and legs swinging with the gait: [4, 3]."""
    heading = path.heading[frame]
    side = np.array([-heading[1], heading[0]])
    swing = np.sin(2 * np.pi * path.distance[frame] / STRIDE_METRES)
    ground = path.position[frame] + LIMBS[:, :1] * side + swing * LIMBS[:, 2:] * heading
    return np.c_[ground, height + LIMBS[:, 1]]


def response(length: np.ndarray, amplitude: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """Sum paths of [link, path] lengths and amplitudes into [link, subcarrier]."""
    turns = (length[..., None] * frequencies / LIGHT_SPEED) % 1.0
    phase = (-2 * np.pi * turns).astype(np.float32)
    return np.einsum("lp,lpf->lf", amplitude.astype(np.complex64), np.cos(phase) + 1j * np.sin(phase))


def scatter(tx: np.ndarray, points: np.ndarray, rx: np.ndarray, strength: np.ndarray | complex) -> tuple[np.ndarray, np.ndarray]:
    """Lengths and amplitudes [link, path] of single bounces off `points` ([path, 3] or [link, path, 3]).

    On the scale where a direct path has amplitude 1/d, `strength` is sqrt(RCS / 4π).
    """
    out = np.linalg.norm(points - tx[:, None], axis=-1)
    back = np.linalg.norm(points - rx[:, None], axis=-1)
    return out + back, strength / (np.maximum(out, 0.5) * np.maximum(back, 0.5))


def shadow(a: np.ndarray, b: np.ndarray, centre: np.ndarray, width: float = 0.2, depth: np.ndarray | float = 0.6) -> np.ndarray:
    """The amplitude factor of each segment a-b ([link, 3]) with a body standing at `centre`."""
    span = b[:, :2] - a[:, :2]
    share = np.clip(np.sum((centre - a[:, :2]) * span, axis=1) / (np.sum(span**2, axis=1) + 1e-12), 0, 1)
    miss = np.linalg.norm(a[:, :2] + share[:, None] * span - centre, axis=1)
    return 1 - depth * np.exp(-0.5 * (miss / width) ** 2)


def mirror(points: np.ndarray, axis: int, wall: float) -> np.ndarray:
    """The images of `points` in the wall at `axis` = `wall`."""
    images = points.copy()
    images[..., axis] = 2 * wall - images[..., axis]
    return images


def noise(random: np.random.Generator, shape: tuple, sigma: float) -> np.ndarray:
    """Circular complex Gaussian noise of total variance sigma²."""
    pairs = random.standard_normal((*shape, 2), np.float32) * np.float32(sigma / np.sqrt(2))
    return pairs.view(np.complex64)[..., 0]


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-9)
