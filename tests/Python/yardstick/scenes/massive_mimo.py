"""A room ringed by eight 8-element arrays: python -m yardstick.scenes.massive_mimo SPEC.json OUT_DIR

With a `transmitter` in the spec, people scatter its signal. Without one, the single person wears the
transmitter on the head (tag mode). `physics` in the spec overrides any field of `Physics`.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.ndimage import gaussian_filter1d

from .. import channel, recording

RADIO: dict = {"version": 1, "carrierHz": 2.61e9, "subcarriers": {"count": 100, "spacingHz": 180e3}, "frameRateHz": 100}
ELEMENTS = 8
ELEMENT_SPACING = 0.07
ARRAY_HEIGHT = 1.205
TRANSMITTER_HEIGHT = 0.8
TORSO_HEIGHT = 1.0
HEAD_HEIGHT = 1.8
CEILING = 3.0
CALIBRATION_SIDE = 6
BLOCK_FRAMES = 25
# The band holds under two turns of any path's phase, so 14 Chebyshev nodes give every subcarrier.
BAND_NODES = 14

Paths = tuple[np.ndarray, np.ndarray]  # lengths and amplitudes, each [link, path]


@dataclass(frozen=True)
class Physics:
    """What sets the difficulty. Strengths are sqrt(RCS / 4π), in metres."""

    wallReflection: float = 0.5
    floorReflection: float = 0.3
    clutterCount: int = 16
    clutterStrength: float = 0.28
    torsoStrength: float = 0.22
    torsoHalfWidth: float = 0.19
    torsoHalfDepth: float = 0.13
    limbStrength: float = 0.055
    patchCount: int = 4  # head, shoulders, hips: scatterers fixed to the body
    patchStrength: float = 0.045
    shadowDepth: float = 0.7
    noise: float = 0.02  # per subcarrier, where a direct path has amplitude 1/d
    phaseJitter: float = 0.05  # radians per frame, shared by the two antennas of a radio
    surveyError: float = 0.008  # metres per axis between an array and its entry in site.json


@dataclass
class Room:
    size: np.ndarray  # [3]
    antennas: np.ndarray  # [antenna, 3], where they really are
    facing: np.ndarray  # [antenna, 3]
    clutter: np.ndarray  # [point, 3]
    clutter_strength: np.ndarray  # [point], complex
    hardware: np.ndarray  # [antenna, subcarrier], complex
    physics: Physics


@dataclass
class Body:
    """One person, one row per frame (or per link, after `rows`)."""

    centre: np.ndarray  # [n, 2]
    heading: np.ndarray  # [n, 2]
    presence: np.ndarray  # [n], fading between 0 and 1
    points: np.ndarray  # [n, point, 3], limbs and patches
    strength: np.ndarray  # [point], complex
    torso_strength: float

    def rows(self, index: np.ndarray) -> "Body":
        return Body(self.centre[index], self.heading[index], self.presence[index], self.points[index], self.strength, self.torso_strength)


@dataclass
class Links:
    """Every antenna in each of a few frames, flattened: all [link, 3]."""

    tx: np.ndarray
    rx: np.ndarray
    facing: np.ndarray

    def gain(self, sources: np.ndarray) -> np.ndarray:
        """The patch antenna's amplitude pattern towards `sources` ([link, path, 3])."""
        rays = sources - self.rx[:, None]
        cosine = np.einsum("lpk,lk->lp", rays, self.facing) / np.linalg.norm(rays, axis=-1)
        return 0.15 + 0.85 * np.maximum(cosine, 0)


def lay_out(arrays: list[list[float]]) -> tuple[np.ndarray, np.ndarray]:
    """Element positions and boresights of arrays given as (x, y, boresight in degrees)."""
    x, y, degrees = np.repeat(np.array(arrays, float), ELEMENTS, axis=0).T
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    along = np.tile(np.arange(ELEMENTS) - (ELEMENTS - 1) / 2, len(arrays)) * ELEMENT_SPACING
    return np.c_[x + along * sin, y - along * cos, np.full(len(x), ARRAY_HEIGHT)], np.c_[cos, sin, 0 * x]


def hardware_response(random: np.random.Generator, antennas: int, subcarriers: int) -> np.ndarray:
    """Each chain's fixed gain and its phase errors: I-Q imbalance, timing slope, constant offset."""

    def draw(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, (antennas, 1))

    n = np.arange(1, subcarriers + 1)
    gain, delay, skew = draw(0.55, 0.9), draw(0.015, 0.03), draw(-0.15, 0.15)
    imbalance = np.arctan2(gain * np.sin(n * delay + skew), np.cos(n * delay))
    phase = imbalance + n * draw(-0.15, 0.15) + draw(-np.pi, np.pi)
    return 10 ** (draw(-1.5, 1.5) / 20) * np.exp(1j * phase)


def furniture(random: np.random.Generator, size: np.ndarray, area: dict, count: int) -> np.ndarray:
    """Random points of the room, at least half a metre outside the walking area."""
    points = random.uniform([0, 0, 0.3], [size[0], size[1], 2.2], (50 * count, 3))
    low, high = np.array([area["x"], area["y"]]).T
    outside = np.any((points[:, :2] < low - 0.5) | (points[:, :2] > high + 0.5), axis=1)
    return points[outside][:count]


def random_phasors(random: np.random.Generator, count: int) -> np.ndarray:
    return random.uniform(0.6, 1.4, count) * np.exp(2j * np.pi * random.random(count))


def build_room(spec: dict, random: np.random.Generator) -> Room:
    physics = Physics(**spec.get("physics", {}))
    size = np.array([*spec["room"], CEILING])
    antennas, facing = lay_out(spec["arrays"])
    antennas += np.repeat(random.normal(0, physics.surveyError, (len(spec["arrays"]), 3)), ELEMENTS, axis=0)
    clutter = furniture(random, size, spec["area"], physics.clutterCount)
    strength = physics.clutterStrength * random_phasors(random, len(clutter))
    hardware = hardware_response(random, len(antennas), RADIO["subcarriers"]["count"])
    return Room(size, antennas, facing, clutter, strength, hardware, physics)


def build_body(path: channel.Walk, physics: Physics, random: np.random.Generator) -> Body:
    count = physics.patchCount
    ahead, aside, height = random.uniform([-0.12, -0.2, 0.7], [0.12, 0.2, 1.7], (count, 3)).T
    left = path.heading[:, ::-1] * [-1, 1]
    ground = path.position[:, None] + ahead[:, None] * path.heading[:, None] + aside[:, None] * left[:, None]
    patches = np.dstack([ground, np.tile(height, (len(ground), 1))])
    limbs = np.array([channel.limb_points(path, frame, TORSO_HEIGHT) for frame in range(len(ground))])
    strength = np.r_[np.full(limbs.shape[1], physics.limbStrength), np.full(count, physics.patchStrength)]
    build = random.uniform(0.85, 1.15)
    return Body(
        path.position,
        path.heading,
        gaussian_filter1d(path.present.astype(float), 8, mode="nearest"),
        np.concatenate([limbs, patches], axis=1),
        build * strength * random_phasors(random, len(strength)),
        build * physics.torsoStrength,
    )


def shading(a: np.ndarray, b: np.ndarray, bodies: list[Body], depth: float) -> np.ndarray:
    """What `bodies` leave of the amplitude along each link's segment a-b."""
    left = np.ones(len(a))
    for body in bodies:
        left *= channel.shadow(a, b, body.centre, depth=depth * body.presence)
    return left


def bounce_shading(links: Links, point: np.ndarray, bodies: list[Body], depth: float) -> np.ndarray:
    return shading(links.tx, point, bodies, depth) * shading(point, links.rx, bodies, depth)


def walls(room: Room) -> list[tuple[int, float]]:
    return [(axis, at) for axis in (0, 1) for at in (0.0, room.size[axis])]


def room_paths(room: Room, links: Links, blockers: list[Body]) -> list[Paths]:
    """The direct path, one bounce off each surface, and the furniture, all shadowed by `blockers`."""
    physics, depth = room.physics, room.physics.shadowDepth

    def ray(source: np.ndarray, factor: np.ndarray) -> Paths:
        length = np.linalg.norm(source - links.rx, axis=1, keepdims=True)
        return length, factor[:, None] * links.gain(source[:, None]) / length

    direct_shade = shading(links.tx, links.rx, blockers, depth)
    paths = [ray(links.tx, direct_shade)]
    paths += [ray(channel.mirror(links.tx, 2, at), -physics.floorReflection * direct_shade) for at in (0.0, CEILING)]
    for axis, at in walls(room):
        image = channel.mirror(links.tx, axis, at)
        share = (at - image[:, axis]) / (links.rx[:, axis] - image[:, axis])
        point = image + share[:, None] * (links.rx - image)
        paths.append(ray(image, -physics.wallReflection * bounce_shading(links, point, blockers, depth)))
    for place, strength in zip(room.clutter, room.clutter_strength):
        point = np.broadcast_to(place, links.rx.shape)
        paths.append(echo(links, point[:, None], strength * bounce_shading(links, point, blockers, depth)[:, None]))
    return paths


def echo(links: Links, points: np.ndarray, strength: np.ndarray) -> Paths:
    length, amplitude = channel.scatter(links.tx, points, links.rx, strength)
    return length, amplitude * links.gain(points)


def torso_echo(body: Body, links: Links, physics: Physics, factor: np.ndarray) -> Paths:
    """The glint off an upright elliptic cylinder, which fades towards forward scatter."""
    rays = [end[:, :2] - body.centre for end in (links.tx, links.rx)]
    bisector = sum(ray / np.linalg.norm(ray, axis=1, keepdims=True) for ray in rays)
    half_angle_cosine = np.linalg.norm(bisector, axis=1) / 2
    frontal = (np.sum(bisector * body.heading, axis=1) / (2 * half_angle_cosine + 1e-9)) ** 2
    reach = np.sqrt(physics.torsoHalfDepth**2 * frontal + physics.torsoHalfWidth**2 * (1 - frontal))
    point = channel.torso_point(body.centre, TORSO_HEIGHT, reach[:, None], links.tx, links.rx)
    flatness = (np.sqrt(physics.torsoHalfDepth * physics.torsoHalfWidth) / reach) ** 1.5
    strength = -body.torso_strength * flatness * np.sqrt(half_angle_cosine) * factor
    return echo(links, point[:, None], strength[:, None])


def body_paths(room: Room, links: Links, body: Body, others: list[Body]) -> list[Paths]:
    """Torso, limbs and patches; the torso's ghosts in each wall; its bounces by way of the other people."""
    physics = room.physics
    seen = body.presence * bounce_shading(links, body.centre, others, physics.shadowDepth)
    paths = [torso_echo(body, links, physics, seen), echo(links, body.points, seen[:, None] * body.strength)]
    for axis, at in walls(room):
        before = Links(channel.mirror(links.tx, axis, at), links.rx, links.facing)
        after = Links(links.tx, channel.mirror(links.rx, axis, at), channel.mirror(links.facing, axis, 0.0))
        paths += [torso_echo(body, ends, physics, -physics.wallReflection * body.presence) for ends in (before, after)]
    for other in others:
        relay = np.c_[other.centre, np.full(len(other.centre), TORSO_HEIGHT)]
        lead = np.linalg.norm(relay - links.tx, axis=1)
        factor = body.presence * other.presence * other.torso_strength / np.maximum(lead, 0.5)
        length, amplitude = torso_echo(body, Links(relay, links.rx, links.facing), physics, factor)
        paths.append((length + lead[:, None], amplitude))
    return paths


def all_paths(room: Room, links: Links, bodies: list[Body], worn: bool) -> Paths:
    if worn:
        paths = room_paths(room, links, []) + [echo(links, body.points, body.strength) for body in bodies]
    else:
        paths = room_paths(room, links, bodies)
        for body in bodies:
            paths += body_paths(room, links, body, [other for other in bodies if other is not body])
    return np.hstack([length for length, _ in paths]), np.hstack([amplitude for _, amplitude in paths])


def band_nodes(frequencies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A few frequencies, and the [node, subcarrier] matrix that spreads them over the band."""
    middle, half = (frequencies[-1] + frequencies[0]) / 2, (frequencies[-1] - frequencies[0]) / 2
    nodes = np.cos(np.pi * (np.arange(BAND_NODES) + 0.5) / BAND_NODES)
    spread = BarycentricInterpolator(nodes, np.eye(BAND_NODES))((frequencies - middle) / half)
    return middle + half * nodes, spread.T.astype(np.complex64)


def measure(room: Room, tx: np.ndarray, bodies: list[Body], worn: bool, random: np.random.Generator) -> np.ndarray:
    """The raw CSI of a transmitter at `tx` ([frame, 3])."""
    nodes, spread = band_nodes(recording.Site(RADIO).frequencies)
    csi = np.empty((len(tx), *room.hardware.shape), np.complex64)
    for start in range(0, len(tx), BLOCK_FRAMES):
        block = csi[start : start + BLOCK_FRAMES]
        frame, antenna = np.indices(block.shape[:2]).reshape(2, -1)
        links = Links(tx[start + frame], room.antennas[antenna], room.facing[antenna])
        paths = all_paths(room, links, [body.rows(start + frame) for body in bodies], worn)
        block[:] = (channel.response(*paths, nodes) @ spread).reshape(block.shape)
        jitter = random.normal(0, room.physics.phaseJitter, (len(block), block.shape[1] // 2, 1))
        block *= room.hardware * np.exp(1j * np.repeat(jitter, 2, axis=1))
        block += channel.noise(random, block.shape, room.physics.noise)
    return csi


def describe(spec: dict, transmitters: list, target_height: float) -> recording.Site:
    receivers = lay_out(spec["arrays"])[0].round(5).tolist()
    geometry = {"area": spec["area"], "targetHeight": target_height, "transmitters": transmitters}
    return recording.Site(RADIO | geometry | {"receivers": receivers})


def write_calibration(spec: dict, room: Room, folder: Path, random: np.random.Generator) -> None:
    """The empty room, with the transmitter stepped over a 2.5 m square in the middle of the area."""
    steps = np.linspace(-1.25, 1.25, CALIBRATION_SIDE)
    x, y = np.mean(spec["area"]["x"]), np.mean(spec["area"]["y"])
    points = np.array([(x + dx, y + dy, TRANSMITTER_HEIGHT) for dx in steps for dy in steps])
    truth = [(frame / RADIO["frameRateHz"], 1, *point) for frame, point in enumerate(points)]
    recording.write(folder, describe(spec, [], TRANSMITTER_HEIGHT), measure(room, points, [], False, random), truth)


def head_positions(path: channel.Walk) -> np.ndarray:
    """The top of the head, bobbing with each step."""
    bob = 0.02 * np.cos(4 * np.pi * path.distance / channel.STRIDE_METRES)
    return np.c_[path.position, HEAD_HEIGHT + bob]


def generate(spec: dict, folder: Path) -> None:
    random = np.random.default_rng(spec["seed"])
    room = build_room(spec, random)
    times = np.arange(round(spec["seconds"] * RADIO["frameRateHz"])) / RADIO["frameRateHz"]
    walks = [channel.walk(person, times) for person in spec["people"]]
    bodies = [build_body(path, room.physics, random) for path in walks]
    worn = "transmitter" not in spec
    if worn:
        (wearer,) = walks
        site, tx = describe(spec, [], HEAD_HEIGHT), head_positions(wearer)
    else:
        place = [*spec["transmitter"], TRANSMITTER_HEIGHT]
        site, tx = describe(spec, [place], TORSO_HEIGHT), np.tile(place, (len(times), 1))
    write_calibration(spec, room, folder / "calibration", random)
    recording.write(folder, site, measure(room, tx, bodies, worn, random), channel.truth_rows(walks, times))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    generate(json.loads(Path(sys.argv[1]).read_text()), Path(sys.argv[2]))
