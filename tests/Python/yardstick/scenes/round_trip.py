"""A ring of single-antenna WiFi devices: python -m yardstick.scenes.round_trip SPEC.json OUT_DIR

Device l asks device l+1, which answers and then asks the next. Every packet crosses the room at its own
instant and is mixed down, stamped and measured with its receiver's own crystal. Nothing here knows of
Doppler, round-trip products or jitter terms: they follow from path lengths and oscillator phases.

SPEC holds `seed`, `seconds`, `room` (the walls), `devices` ([x, y, z] in ring order), `crystalPpm` (one
per device) and `walks`, and may override any of DEFAULTS. A walk is what `channel.walk` takes, plus
`laps` (repeats of the closed waypoint loop) and `pauses` ([start, seconds] pairs spent standing).
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import expit

from .. import channel, recording

CARRIER_HZ = 5.6e9
OFFSETS_HZ = np.r_[-28:0, 1:29] * 312.5e3
CYCLE_HZ = 250
REGISTER_STEP_HZ = 2298.0
TICK = 1e-6
SLOT = 9e-6
TURNAROUND = 210e-6  # request received to response received, without backoff
FORWARDING = 330e-6  # response received to next request received, without backoff
TORSO_RADIUS = 0.13
CHUNK = 500

DEFAULTS: dict = {
    "targetHeight": 1.1,
    "ceiling": 2.7,
    "wallReflection": 0.55,  # amplitude
    "floorReflection": 0.3,  # amplitude, floor and ceiling
    "clutterCount": 14,
    "clutterStrength": 0.25,  # every strength is sqrt(RCS / 4π) in metres
    "torsoStrength": 0.1,
    "limbStrength": 0.055,
    "surge": 0.015,  # metres of fore-and-aft torso motion with each step
    "sway": 0.02,  # metres of sideways torso motion with each stride
    "snrDb": 27.0,  # per subcarrier, against a 4 m direct path
    "gainJitterDb": 0.25,  # per packet
    "timingOffsetNs": [120.0, 50.0],  # per packet, mean and deviation: the linear phase slope
    "phaseDiffusion": 0.9,  # radians per root second, each oscillator
    "crystalWanderPpm": 0.004,
    "registerNoiseHz": 400.0,
    "backoffSlots": 4,  # each packet waits 0..this many slots
    "processingJitter": 1.5e-6,
    "cycleJitter": 0.3e-3,  # mean lateness of the host's timer
    "lossRate": 0.008,  # per packet
    "outagesPerSecond": 0.5,  # other traffic holds the channel for 10 to 60 ms
}


@dataclass
class Crystals:
    """Each device's one oscillator, which drives both its clock and its carrier."""

    error: np.ndarray  # fractional frequency error
    wander: float  # amplitude of a slow thermal swing in that error
    rate: np.ndarray  # of the swing, radians per second
    start: np.ndarray  # of the swing, radians
    offset: np.ndarray  # the clock's reading at time zero

    def error_at(self, device: np.ndarray, t: np.ndarray) -> np.ndarray:
        return self.error[device] + self.wander * np.cos(self.rate[device] * t + self.start[device])

    def lead(self, device: np.ndarray, t: np.ndarray) -> np.ndarray:
        """Seconds gained on true time."""
        rate = self.rate[device]
        return self.error[device] * t + self.wander / rate * np.sin(rate * t + self.start[device])


def ring_links(count: int) -> np.ndarray:
    """[transmitter, receiver] of each request and its response."""
    return np.array([pair for d in range(count) for pair in ([d, (d + 1) % count], [(d + 1) % count, d])])


def make_site(spec: dict) -> recording.Site:
    devices = np.array(spec["devices"], float)
    low, high = devices.min(axis=0), devices.max(axis=0)
    return recording.Site({
        "version": 1,
        "carrierHz": CARRIER_HZ,
        "subcarriers": {"offsetsHz": OFFSETS_HZ.tolist()},
        "frameRateHz": CYCLE_HZ,
        "area": {"x": [low[0], high[0]], "y": [low[1], high[1]]},
        "targetHeight": spec["targetHeight"],
        "transmitters": devices.tolist(),
        "receivers": devices.tolist(),
        "links": ring_links(len(devices)).tolist(),
    })


def schedule(spec: dict, links: int, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """When each cycle starts [frame] and each packet arrives [frame, link], in true time."""
    frames = round(spec["seconds"] * CYCLE_HZ)
    lateness = np.minimum(random.exponential(spec["cycleJitter"], frames), 0.35 / CYCLE_HZ)
    starts = np.arange(frames) / CYCLE_HZ + lateness
    waits = SLOT * random.integers(0, spec["backoffSlots"] + 1, (frames, links))
    waits += random.exponential(spec["processingJitter"], waits.shape)
    waits += (random.random(waits.shape) < 0.01) * random.uniform(0, 80e-6, waits.shape)
    return starts, starts[:, None] + np.cumsum(np.tile([FORWARDING, TURNAROUND], links // 2) + waits, axis=1)


def losses(spec: dict, arrivals: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """[frame, link]: a lost request ends the cycle; a lost response takes the request's CSI with it."""
    dropped = random.random(arrivals.shape) < spec["lossRate"]
    for begin in random.uniform(0, spec["seconds"], random.poisson(spec["outagesPerSecond"] * spec["seconds"])):
        dropped |= (arrivals > begin) & (arrivals < begin + random.uniform(0.01, 0.06))
    broken = np.logical_or.accumulate(dropped[:, 0::2], axis=1)
    return np.repeat(broken | dropped[:, 1::2], 2, axis=1)


def follow(walk: dict, times: np.ndarray) -> channel.Walk:
    """`channel.walk` with laps, and with its clock eased to a halt during each pause."""
    points = walk["waypoints"]
    if "laps" in walk:
        points = points * walk["laps"] + points[:1]
    grid = np.arange(0, times.max() + 0.002, 0.001)
    pace = np.ones_like(grid)
    for begin, length in walk.get("pauses", []):
        pace -= expit((grid - begin) / 0.12) - expit((grid - begin - length) / 0.12)
    return channel.walk(walk | {"waypoints": points}, np.interp(times, grid, (np.cumsum(pace) - pace[0]) * 0.001))


def surfaces(spec: dict) -> list[tuple[int, float, float]]:
    """(axis, position, reflection) of the four walls, the floor and the ceiling."""
    walls = [(axis, at, -spec["wallReflection"]) for axis, name in enumerate("xy") for at in spec["room"][name]]
    return walls + [(2, at, -spec["floorReflection"]) for at in (0.0, spec["ceiling"])]


def make_clutter(spec: dict, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Furniture: points [path, 3] and complex strengths [path]."""
    low, high = np.array([spec["room"]["x"], spec["room"]["y"], [0.3, 2.0]]).T
    points = random.uniform(low, high, (spec["clutterCount"], 3))
    return points, channel.noise(random, (len(points),), spec["clutterStrength"])


def static_paths(spec: dict, tx: np.ndarray, rx: np.ndarray, clutter: tuple) -> tuple[np.ndarray, np.ndarray]:
    """Each still path's response [path, subcarrier] and the point where it turns [path, 3]."""
    lengths, gains, turns = [np.linalg.norm(rx - tx)], [1.0], [(tx + rx) / 2]
    for axis, at, reflection in surfaces(spec):
        image = channel.mirror(tx, axis, at)
        lengths.append(np.linalg.norm(rx - image))
        gains.append(reflection)
        turns.append(image + (rx - image) * (at - image[axis]) / (rx[axis] - image[axis]))
    bounce, strength = channel.scatter(tx[None], clutter[0], rx[None], clutter[1])
    length, amplitude = np.r_[lengths, bounce[0]], np.r_[np.divide(gains, lengths), strength[0]]
    return channel.response(length[:, None], amplitude[:, None], CARRIER_HZ + OFFSETS_HZ), np.r_[turns, clutter[0]]


def shadowing(path: channel.Walk, tx: np.ndarray, rx: np.ndarray, turns: np.ndarray) -> np.ndarray:
    """[frame, path]: what one body leaves of each still path."""

    def leg(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return channel.shadow(a[None], b[None], path.position)

    left = np.stack([np.minimum(leg(tx, turn), leg(turn, rx)) for turn in turns], axis=1)
    return np.where(path.present[:, None], left, 1.0)


def torso_centre(spec: dict, path: channel.Walk, times: np.ndarray) -> np.ndarray:
    """The body's axis, plus gait and breathing."""
    gait = 2 * np.pi * path.distance[:, None] / channel.STRIDE_METRES
    ahead = spec["surge"] * np.sin(2 * gait) + 0.003 * np.sin(2 * np.pi * 0.27 * times[:, None])
    return path.position + ahead * path.heading + spec["sway"] * np.cos(gait) * path.heading[:, ::-1] * [-1, 1]


def body_echo(spec: dict, path: channel.Walk, times: np.ndarray, tx: np.ndarray, rx: np.ndarray) -> np.ndarray:
    """[frame, subcarrier]: limbs and torso, and the torso again by way of each surface on either leg."""
    height, centre = spec["targetHeight"], torso_centre(spec, path, times)
    tx, rx = np.tile(tx, (len(times), 1)), np.tile(rx, (len(times), 1))
    limbs = np.array([channel.limb_points(path, frame, height) for frame in range(len(times))])
    paths = [channel.scatter(tx, limbs, rx, spec["limbStrength"])]
    routes = [(tx, rx, 1.0)]
    for axis, at, reflection in surfaces(spec):
        routes += [(channel.mirror(tx, axis, at), rx, reflection), (tx, channel.mirror(rx, axis, at), reflection)]
    for source, sink, gain in routes:
        torso = channel.torso_point(centre, height, TORSO_RADIUS, source, sink)
        paths.append(channel.scatter(source, torso[:, None], sink, gain * spec["torsoStrength"]))
    length, amplitude = (np.concatenate(part, axis=1) for part in zip(*paths))
    amplitude *= path.present[:, None]
    chunks = [slice(first, first + CHUNK) for first in range(0, len(times), CHUNK)]
    return np.concatenate([channel.response(length[c], amplitude[c], CARRIER_HZ + OFFSETS_HZ) for c in chunks])


def propagate(spec: dict, times: np.ndarray, tx: np.ndarray, rx: np.ndarray, clutter: tuple) -> np.ndarray:
    """One link's true channel [frame, subcarrier] at its packets' own instants."""
    still, turns = static_paths(spec, tx, rx, clutter)
    left, echo = np.ones((len(times), len(still)), np.float32), np.zeros((), np.complex64)
    for walk in spec["walks"]:
        path = follow(walk, times)
        left *= shadowing(path, tx, rx, turns)
        echo = echo + body_echo(spec, path, times, tx, rx)
    return left @ still + echo


def make_crystals(spec: dict, random: np.random.Generator) -> Crystals:
    count = len(spec["devices"])
    rate, start = 2 * np.pi / random.uniform(60, 200, count), random.uniform(0, 2 * np.pi, count)
    error = np.array(spec["crystalPpm"]) * 1e-6
    return Crystals(error, spec["crystalWanderPpm"] * 1e-6, rate, start, random.uniform(10, 4000, count))


def mixer_phase(
    spec: dict, crystals: Crystals, links: np.ndarray, arrivals: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """[frame, link]: the transmitter's carrier phase less the receiver's, each with its own random walk."""
    sender, hearer = links.T
    steps = np.sqrt(np.diff(arrivals.ravel(), prepend=0.0)) * spec["phaseDiffusion"]
    drift = np.cumsum(steps * random.standard_normal((len(crystals.error), len(steps))), axis=1)
    packet = np.arange(arrivals.size).reshape(arrivals.shape)
    lead = crystals.lead(sender, arrivals) - crystals.lead(hearer, arrivals)
    return 2 * np.pi * (CARRIER_HZ * lead % 1.0) + drift[sender, packet] - drift[hearer, packet]


def chain_responses(count: int, random: np.random.Generator) -> np.ndarray:
    """[device, subcarrier]: a radio chain's gain, fixed phase and filter shape."""
    u = OFFSETS_HZ / OFFSETS_HZ.max()
    gain, phase, droop, bend = random.uniform([0.8, -np.pi, 0.1, 0.1], [1.25, np.pi, 0.25, 0.4], (count, 4)).T[..., None]
    return gain * (1 - droop * u**4) * np.exp(1j * (phase + bend * u**3))


def measure(spec: dict, true: np.ndarray, phase: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """What a receiver estimates of one link [frame, subcarrier], after noise, packet timing and gain control."""
    heard = true + channel.noise(random, true.shape, 10 ** (-spec["snrDb"] / 20) / 4)
    mean, deviation = spec["timingOffsetNs"]
    timing = 1e-9 * random.normal(mean, deviation, (len(true), 1))
    gain = 10 ** (random.normal(0, spec["gainJitterDb"], (len(true), 1)) / 20)
    return (heard * gain * np.exp(1j * (phase[:, None] - 2 * np.pi * OFFSETS_HZ * timing))).astype(np.complex64)


def registers(
    spec: dict, crystals: Crystals, links: np.ndarray, arrivals: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """[frame, link]: the receiver's timestamp and its signed 8-bit carrier offset register, in hertz."""
    sender, hearer = links.T
    clock = np.floor((arrivals + crystals.lead(hearer, arrivals) + crystals.offset[hearer]) / TICK) * TICK
    offset = CARRIER_HZ * (crystals.error_at(sender, arrivals) - crystals.error_at(hearer, arrivals))
    counts = np.round(random.normal(offset, spec["registerNoiseHz"]) / REGISTER_STEP_HZ)
    return clock, (np.clip(counts, -128, 127) * REGISTER_STEP_HZ).astype(np.float32)


def generate(spec: dict, folder: str | Path) -> None:
    spec = DEFAULTS | spec
    random = np.random.default_rng(spec["seed"])
    site, links = make_site(spec), ring_links(len(spec["devices"]))
    clutter, crystals = make_clutter(spec, random), make_crystals(spec, random)
    sending, hearing = (chain_responses(len(spec["devices"]), random) for _ in range(2))
    starts, arrivals = schedule(spec, len(links), random)
    phase = mixer_phase(spec, crystals, links, arrivals, random)
    csi = np.empty((*arrivals.shape, len(OFFSETS_HZ)), np.complex64)
    for link, (tx, rx) in enumerate(zip(*site.link_ends)):
        true = propagate(spec, arrivals[:, link], tx, rx, clutter) * sending[links[link, 0]]
        csi[:, link] = measure(spec, true, phase[:, link], random) * hearing[links[link, 1]]
    clock, cfo = registers(spec, crystals, links, arrivals, random)
    lost = losses(spec, arrivals, random)
    csi[lost], clock[lost], cfo[lost] = complex(np.nan, np.nan), np.nan, np.nan
    truth = channel.truth_rows([follow(walk, starts) for walk in spec["walks"]], starts, every=5)
    recording.write(folder, site, csi, truth or None, time=starts, clock=clock, cfo=cfo)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    generate(json.loads(Path(sys.argv[1]).read_text()), sys.argv[2])
