"""People in a furnished room, seen by a 26 GHz bistatic OFDM link with one uniform linear array.

python -m yardstick.scenes.mmwave SPEC.json OUT_DIR

The spec gives `seed`, `seconds`, `room`, `area`, `transmitter`, `array` and `people`, and may override
any of DEFAULTS. Every path has its exact length to every element on every subcarrier.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

from .. import channel, recording
from ..recording import LIGHT_SPEED, Site

CARRIER_HZ = 26e9
SUBCARRIERS = {"count": 76, "spacingHz": 6.48e6}
FRAME_RATE_HZ = 250
DEFAULTS = {
    "targetHeight": 1.2,
    "torsoRadius": 0.17,  # a person's `size` scales the RCS, and its root this radius
    "torsoRcs": 0.12,  # m², the glint that slides round the trunk
    "patchRcs": 0.04,  # m², each of PATCHES
    "limbRcs": 0.04,  # m², each arm and leg
    "bodyLossDb": 18.0,  # of a ray through the middle of a body
    "wallReflection": 0.4,  # amplitude, as of concrete
    "furniture": 40,  # static scatterers along the walls
    "furnitureRcs": 0.7,  # m², the median of a log-normal spread
    "vibrationsPerSecond": 2.0,
    "vibrationRcs": 0.1,  # m²
    "noise": 0.005,  # per link and subcarrier, where a direct path between the beams' peaks has 1/d
    "stoSeconds": 16e-9,  # the timing offset drifts through ± this and is stepped back
    "stoJitterSeconds": 1e-9,
    "cfoHz": 1310.0,
    "phaseJitter": 1.5,  # radians per frame
    "gainJitterDb": 0.1,
    "elementPhaseError": 0.17,  # radians, fixed, what a factory calibration leaves
    "elementGainErrorDb": 1.0,
}
# Forward, sideways and up from the torso's centre: shoulders, chest, back, hips and head.
PATCHES = np.array(
    [[0, 0.19, 0.2], [0, -0.19, 0.2], [0.12, 0, 0.1], [-0.12, 0, 0.1], [0, 0.16, -0.25], [0, -0.16, -0.25], [0.05, 0, 0.42]]
)
SHADOW_WIDTH = 0.15
BACK_LOBE = 0.05


@dataclass
class End:
    """One end of the link, or its image in a wall."""

    elements: np.ndarray  # [element, 3]
    boresight: np.ndarray  # [3]
    wall: tuple[int, float] | None = None
    loss: float = 1.0

    @property
    def centre(self) -> np.ndarray:
        return self.elements.mean(axis=0)

    def gain(self, points: np.ndarray) -> np.ndarray:
        """The amplitude pattern towards `points`: cosine in power, with a weak back lobe."""
        return self.loss * np.sqrt(np.maximum(unit(points - self.centre) @ self.boresight, BACK_LOBE**2))

    def image(self, wall: tuple[int, float], loss: float) -> "End":
        return End(channel.mirror(self.elements, *wall), channel.mirror(self.boresight, wall[0], 0.0), wall, loss)


@dataclass
class Body:
    """A person's scatterers over the frames: the torso's glint, then PATCHES, then the limbs."""

    path: channel.Walk
    trunk: np.ndarray  # [frame, 2], the path plus sway and breathing
    radius: float
    points: np.ndarray  # [frame, patch or limb, 3]
    strength: np.ndarray  # [frame, 1 + patch or limb], complex


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-12)


def strength_of(rcs: float | np.ndarray) -> np.ndarray:
    return np.sqrt(np.asarray(rcs) / (4 * np.pi))


def link_ends(spec: dict) -> tuple[End, End]:
    """The transmitter looks at the area's centre; the array looks along `facingDegrees`."""
    transmitter = np.array([spec["transmitter"]], float)
    middle = np.r_[np.mean(spec["area"]["x"]), np.mean(spec["area"]["y"]), transmitter[0, 2]]
    array = spec["array"]
    facing = np.radians(array["facingDegrees"])
    axis = np.array([np.sin(facing), -np.cos(facing), 0]) * (-1 if array.get("reversed") else 1)
    steps = (np.arange(array["elements"]) - (array["elements"] - 1) / 2) * LIGHT_SPEED / CARRIER_HZ / 2
    receiver = End(array["centre"] + steps[:, None] * axis, np.array([np.cos(facing), np.sin(facing), 0]))
    return End(transmitter, unit(middle - transmitter[0])), receiver


def routes(spec: dict, tx: End, rx: End) -> list[tuple[End, End]]:
    """The plain route to a scatterer and back, then those with one wall bounce on either leg."""
    walls = [(axis, wall) for axis, name in enumerate("xy") for wall in spec["room"][name]]
    loss = spec["wallReflection"]
    return [(tx, rx), *((tx.image(w, loss), rx) for w in walls), *((tx, rx.image(w, loss)) for w in walls)]


def walk_with_pauses(person: dict, times: np.ndarray) -> channel.Walk:
    """`pauses` lists (from, seconds) during which the person stands and breathes."""
    moving = np.ones(len(times))
    for start, seconds in person.get("pauses", []):
        moving[(times >= start) & (times < start + seconds)] = 0
    moving = gaussian_filter1d(moving, 0.15 * FRAME_RATE_HZ, mode="nearest")
    return channel.walk(person, (np.cumsum(moving) - moving[0]) / FRAME_RATE_HZ)


def speckle(random: np.random.Generator, distance: np.ndarray, count: int) -> np.ndarray:
    """Unit-power complex fading [frame, count] that changes over about 0.1 m of walking, as cloth does."""
    rates = random.normal(0, 10.0, (count, 12))
    phases = random.uniform(0, 2 * np.pi, (count, 12))
    return np.exp(1j * (distance[:, None, None] * rates + phases)).sum(axis=-1) / np.sqrt(12)


def make_body(spec: dict, person: dict, times: np.ndarray, random: np.random.Generator) -> Body:
    path, height = walk_with_pauses(person, times), spec["targetHeight"]
    forward, side = path.heading, path.heading @ np.array([[0, 1], [-1, 0]])
    gait = 2 * np.pi * path.distance[:, None] / channel.STRIDE_METRES
    breath = 0.004 * np.sin(2 * np.pi * (np.outer(times, [0.27, 0.19]) + random.random(2)))
    trunk = path.position + (0.012 * np.sin(2 * gait) + breath[:, :1]) * forward
    trunk += (0.02 * np.cos(gait) + breath[:, 1:]) * side
    ground = trunk[:, None] + PATCHES[:, :1] * forward[:, None] + PATCHES[:, 1:2] * side[:, None]
    patches = np.dstack([ground, height + PATCHES[:, 2] + 0.02 * np.cos(2 * gait)])
    limbs = np.array([channel.limb_points(path, frame, height) for frame in range(len(times))])
    rcs = np.r_[spec["torsoRcs"], [spec["patchRcs"]] * len(PATCHES), [spec["limbRcs"]] * limbs.shape[1]]
    fading = 0.6 * np.exp(2j * np.pi * random.random(len(rcs))) + 0.8 * speckle(random, path.distance, len(rcs))
    size = person.get("size", 1.0)
    strength = strength_of(rcs * size) * fading * path.present[:, None]
    return Body(path, trunk, spec["torsoRadius"] * np.sqrt(size), np.concatenate([patches, limbs], axis=1), strength)


def clearance(spec: dict, end: End, points: np.ndarray, blockers: list[Body]) -> np.ndarray:
    """The amplitude [frame] that the blockers leave on the ray from `end` to `points` ([frame, 3] or [3])."""
    depth = 1 - 10 ** (-spec["bodyLossDb"] / 20)
    factor = np.ones(round(spec["seconds"] * FRAME_RATE_HZ))
    for body in blockers:
        for trunk in [body.trunk, channel.mirror(body.trunk, *end.wall)] if end.wall else [body.trunk]:
            shade = channel.shadow(end.centre[None], np.atleast_2d(points), trunk, SHADOW_WIDTH, depth)
            factor *= np.where(body.path.present, shade, 1)
    return factor


def comb_response(length: np.ndarray, amplitude: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """channel.response for evenly spaced frequencies, by recurrence: [..., path] to [..., subcarrier]."""
    term = (amplitude * np.exp(-2j * np.pi * frequencies[0] / LIGHT_SPEED * length)).astype(np.complex64)
    step = np.exp(-2j * np.pi * (frequencies[1] - frequencies[0]) / LIGHT_SPEED * length).astype(np.complex64)
    term, step = (np.ascontiguousarray(np.moveaxis(values, -1, 0)) for values in (term, step))
    sums = []
    for _ in frequencies:
        sums.append(term.sum(axis=0))
        term *= step
    return np.stack(sums, axis=-1)


def body_echo(spec: dict, body: Body, others: list[Body], tx: End, rx: End, frequencies: np.ndarray) -> np.ndarray:
    """One person along one route: [frame, link, subcarrier]. The trunk hides its own far side."""
    ends = [np.broadcast_to(end.centre, (len(body.trunk), 3)) for end in (tx, rx)]
    glint = channel.torso_point(body.trunk, spec["targetHeight"], body.radius, *ends)
    points = np.concatenate([glint[:, None], body.points], axis=1)
    outward = points[..., :2] - body.trunk[:, None]
    visible = np.clip(0.8 + 5 * np.einsum("fpa,fa->fp", outward, unit(outward[:, 0])), 0.1, 1)
    shade = clearance(spec, tx, glint, others) * clearance(spec, rx, glint, others)
    strength = body.strength * visible * shade[:, None] * tx.gain(points) * rx.gain(points)
    length, amplitude = channel.scatter(tx.elements, points[:, None], rx.elements, strength[:, None])
    return comb_response(length, amplitude, frequencies)


def furniture_points(spec: dict, random: np.random.Generator, count: int) -> np.ndarray:
    """Points inside the room and outside the area, at least 1 m from either end of the link."""
    room, area = (np.array([spec[name]["x"], spec[name]["y"]], float) for name in ("room", "area"))
    points = np.c_[random.uniform(room[:, 0], room[:, 1], (50 * count, 2)), random.uniform(0.4, 2.0, 50 * count)]
    keep = np.any((points[:, :2] < area[:, 0]) | (points[:, :2] > area[:, 1]), axis=1)
    for end in (spec["transmitter"], spec["array"]["centre"]):
        keep &= np.linalg.norm(points[:, :2] - end[:2], axis=1) > 1
    return points[keep][:count]


def point_response(tx: End, point: np.ndarray, rx: End, strength: np.ndarray | complex, frequencies: np.ndarray) -> np.ndarray:
    """One fixed scatterer: [link, subcarrier]."""
    strength = strength * tx.gain(point) * rx.gain(point)
    return channel.response(*channel.scatter(tx.elements, point[None], rx.elements, strength), frequencies)


def static_echoes(
    spec: dict, bodies: list[Body], tx: End, rx: End, frequencies: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """The direct path, the walls and the furniture, each dimmed while somebody stands in its way."""
    responses, shades = [], []
    for source in [source for source, sink in routes(spec, tx, rx) if sink is rx]:
        length = np.linalg.norm(rx.elements - source.centre, axis=1, keepdims=True)
        responses.append(channel.response(length, source.gain(rx.centre) * rx.gain(source.centre) / length, frequencies))
        shades.append(clearance(spec, source, rx.centre, bodies))
    for point in furniture_points(spec, random, spec["furniture"]):
        strength = strength_of(spec["furnitureRcs"] * random.lognormal(0, 1)) * np.exp(2j * np.pi * random.random())
        responses.append(point_response(tx, point, rx, strength, frequencies))
        shades.append(clearance(spec, tx, point, bodies) * clearance(spec, rx, point, bodies))
    return np.tensordot(np.array(shades, np.complex64).T, np.array(responses, np.complex64), axes=1)


def vibration_echoes(
    spec: dict, times: np.ndarray, tx: End, rx: End, frequencies: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """Small objects anywhere in the area, each still but for one rattle of 40 to 160 ms."""
    count = round(spec["vibrationsPerSecond"] * spec["seconds"])
    responses, phases = [], []
    for _ in range(count):
        point = np.array([random.uniform(*spec["area"]["x"]), random.uniform(*spec["area"]["y"]), random.uniform(0.7, 1.6)])
        responses.append(point_response(tx, point, rx, strength_of(spec["vibrationRcs"]), frequencies))
        age = np.clip((times - random.uniform(0, times[-1])) / random.uniform(0.04, 0.16), 0, 1)
        path_change = random.uniform(1e-3, 4e-3) * np.sin(np.pi * age) * np.sin(2 * np.pi * random.uniform(15, 60) * times)
        phases.append(np.exp(-2j * np.pi * path_change * CARRIER_HZ / LIGHT_SPEED))
    shape = (count, len(rx.elements), len(frequencies))
    return np.tensordot(np.reshape(phases, (count, len(times))).T, np.reshape(responses, shape), axes=1)


def impair(spec: dict, csi: np.ndarray, times: np.ndarray, offsets: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Fixed element errors, noise, then the timing, phase and gain of each frame, common to the array."""
    frames, links = csi.shape[:2]
    element = 10 ** (random.normal(0, spec["elementGainErrorDb"], links) / 20)
    element = element * np.exp(1j * random.normal(0, spec["elementPhaseError"], links))
    sawtooth = 2 * ((times / 0.7 + random.random()) % 1) - 1
    sto = spec["stoSeconds"] * sawtooth + random.normal(0, spec["stoJitterSeconds"], frames)
    phase = 2 * np.pi * spec["cfoHz"] * times + random.normal(0, spec["phaseJitter"], frames)
    gain = 10 ** (random.normal(0, spec["gainJitterDb"], frames) / 20)
    common = gain[:, None] * np.exp(1j * (phase[:, None] - 2 * np.pi * sto[:, None] * offsets))
    return (csi * element[:, None] + channel.noise(random, csi.shape, spec["noise"])) * common[:, None]


def make_site(spec: dict, tx: End, rx: End) -> Site:
    radio = {"version": 1, "carrierHz": CARRIER_HZ, "subcarriers": SUBCARRIERS, "frameRateHz": FRAME_RATE_HZ}
    place = {"area": spec["area"], "targetHeight": spec["targetHeight"]}
    return Site(radio | place | {"transmitters": tx.elements.tolist(), "receivers": rx.elements.round(7).tolist()})


def generate(spec: dict, folder: str | Path) -> None:
    spec = DEFAULTS | spec
    people, room, rattles, radio = np.random.default_rng(spec["seed"]).spawn(4)
    times = np.arange(round(spec["seconds"] * FRAME_RATE_HZ)) / FRAME_RATE_HZ
    tx, rx = link_ends(spec)
    site = make_site(spec, tx, rx)
    bodies = [make_body(spec, person, times, people) for person in spec["people"]]
    csi = static_echoes(spec, bodies, tx, rx, site.frequencies, room)
    csi += vibration_echoes(spec, times, tx, rx, site.frequencies, rattles)
    for body in bodies:
        others = [other for other in bodies if other is not body]
        for source, sink in routes(spec, tx, rx):
            csi += body_echo(spec, body, others, source, sink, site.frequencies)
    truth = channel.truth_rows([body.path for body in bodies], times, every=5)
    recording.write(folder, site, impair(spec, csi, times, site.offsets, radio), truth)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    generate(json.loads(Path(sys.argv[1]).read_text()), sys.argv[2])
