"""ML-Track (Shi et al.): python -m yardstick.baselines.round_trip RECORDING TRACKS.csv [--seed N] [--links L ...]

Round-trip CSI, phase-noise cancellation, Doppler spectra and a bootstrap particle filter, as set out in
docs/round-trip.md. With --phase it also prints each exchange's phase error, which means something only
in an empty room. --refine adds a step that the paper does not have: a fit of the carrier offset to the phases.
"""

import argparse
import json
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from .. import recording


@dataclass
class Records:
    """One exchange's complete round trips."""

    time: np.ndarray  # of the cycle
    value: np.ndarray  # request times response, at subcarrier 0
    asked: np.ndarray  # t2, on the responder's clock
    answered: np.ndarray  # t4, on the asker's clock
    cfo: np.ndarray  # hertz, as the asker measured it on the response


@dataclass
class Spectra:
    times: np.ndarray  # [update], window centres
    frequencies: np.ndarray  # [bin], ascending
    power: np.ndarray  # [update, exchange, bin], summing to 1 over bins


@dataclass
class Geometry:
    askers: np.ndarray  # [exchange, 3]
    responders: np.ndarray  # [exchange, 3]
    height: float
    wavelength: float
    centre: np.ndarray  # [2], where the filter starts


def centre_subcarrier(csi: np.ndarray, offsets: np.ndarray, reach: int = 5) -> np.ndarray:
    """Eq. 7: the RMS magnitude and mean unwrapped phase of `reach` subcarriers either side of DC."""
    order = np.argsort(offsets)
    near = np.asarray(csi[..., np.r_[order[offsets[order] < 0][-reach:], order[offsets[order] > 0][:reach]]])
    steps = np.angle(near[..., 1:] * near[..., :-1].conj())
    shares = np.arange(2 * reach - 1, 0, -1, dtype=np.float32) / (2 * reach)
    phase = np.angle(near[..., 0]) + steps @ shares
    return np.sqrt(np.mean(near.real**2 + near.imag**2, axis=-1)) * np.exp(1j * phase)


def round_trips(centre: np.ndarray, times: np.ndarray, clock: np.ndarray, cfo: np.ndarray) -> list[Records]:
    """Eq. 10, for each exchange, without the lost records."""
    products = (centre[:, 0::2] * centre[:, 1::2]).T
    columns = zip(products, clock[:, 0::2].T, clock[:, 1::2].T, cfo[:, 1::2].T.astype(float))
    return [Records(*finite_rows(times, *column)) for column in columns]


def finite_rows(*columns: np.ndarray) -> list[np.ndarray]:
    whole = np.all([np.isfinite(column) for column in columns], axis=0)
    return [column[whole] for column in columns]


def cancel_phase_noise(records: Records, carrier: float, block: int = 256, refine: bool = False) -> np.ndarray:
    """Eq. 16-18 on record-to-record differences, which stitches the blocks by construction."""
    elapsed = np.diff(records.answered)
    gained = elapsed - np.diff(records.asked)
    blocks = np.arange(len(elapsed)) // block

    def block_sum(values: np.ndarray) -> np.ndarray:
        return np.bincount(blocks, values)[blocks]

    cfo = block_sum(records.cfo[1:]) / np.bincount(blocks)[blocks]
    if refine:
        lever = 2 * np.pi * (gained + cfo / carrier * elapsed)
        turned = records.value[1:] * records.value[:-1].conj()
        left, weight = np.angle(turned * np.exp(-1j * cfo * lever)), np.abs(turned)
        prior = block_sum(weight) / np.bincount(blocks)[blocks] * (0.1 / 660) ** 2
        cfo = cfo + block_sum(weight * lever * left) / (block_sum(weight * lever**2) + prior)
    steps = 2 * np.pi * cfo * (gained + cfo / carrier * elapsed)
    return records.value * np.exp(-1j * np.r_[0, np.cumsum(steps)])


def phase_error(values: np.ndarray) -> float:
    """The paper's figure: mean absolute deviation from the (circular) mean phase."""
    return float(np.mean(np.abs(np.angle(values * np.mean(values / np.abs(values)).conj()))))


def doppler_spectra(
    series: np.ndarray, start: float, rate: float, window: int = 256, hop: float = 0.2, cutoff: float = 2.0
) -> Spectra:
    """High-pass and short-time power spectra of evenly sampled `series` [exchange, sample]."""
    moving = signal.sosfilt(signal.butter(2, cutoff, "highpass", fs=rate, output="sos"), series - series[:, :1])
    stride = round(hop * rate)
    frames = sliding_window_view(moving, window, axis=1)[:, ::stride].swapaxes(0, 1)
    size = max(window, 256)
    power = np.abs(fft.fftshift(fft.fft(frames * signal.get_window("hann", window), size), axes=-1)) ** 2 + 1e-30
    times = start + (np.arange(len(frames)) * stride + window / 2) / rate
    return Spectra(times, fft.fftshift(fft.fftfreq(size, 1 / rate)), power / power.sum(axis=-1, keepdims=True))


def predicted_doppler(particles: np.ndarray, geometry: Geometry) -> np.ndarray:
    """Eq. 22 for `particles` [4, particle]: [exchange, particle], positive when the path shortens."""
    ends = np.r_[geometry.askers, geometry.responders]
    dx, dy = particles[0] - ends[:, :1], particles[1] - ends[:, 1:2]
    distance = np.sqrt(dx * dx + dy * dy + ((geometry.height - ends[:, 2:]) ** 2 + 1e-6))
    receding = (dx * particles[2] + dy * particles[3]) / distance
    return -(receding[: len(ends) // 2] + receding[len(ends) // 2 :]) / geometry.wavelength


def likelihood(power: np.ndarray, frequencies: np.ndarray, doppler: np.ndarray) -> np.ndarray:
    """The product over exchanges of the power in each particle's nearest bin."""
    bins = np.rint((doppler - frequencies[0]) / (frequencies[1] - frequencies[0])).astype(int)
    return np.take_along_axis(power, bins % len(frequencies), axis=1).prod(axis=0)


def resample(weights: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Systematic resampling: the indices of the survivors."""
    marks = (np.arange(len(weights)) + random.random()) / len(weights)
    return np.minimum(np.searchsorted(np.cumsum(weights), marks), len(weights) - 1)


def particle_filter(
    spectra: Spectra,
    geometry: Geometry,
    seed: int = 0,
    count: int = 5000,
    initial: tuple[float, float] = (1.0, 0.01),
    process: tuple[float, float] = (0.05, 0.25),
    floor: float = 1e-6,
) -> np.ndarray:
    """Algorithm 1 with Table II: rows of (t, x, y, vx, vy, position variance).

    `initial` and `process` are deviations of position and velocity, the latter per update.
    """
    random = np.random.default_rng(seed)
    particles = np.repeat(initial, 2)[:, None] * random.standard_normal((4, count))
    particles[:2] += geometry.centre[:, None]
    shake, rows = np.repeat(process, 2)[:, None], []
    for t, step, power in zip(spectra.times, np.diff(spectra.times, prepend=spectra.times[0]), spectra.power):
        particles[:2] += step * particles[2:]
        particles += shake * random.standard_normal((4, count))
        weights = likelihood(power + floor, spectra.frequencies, predicted_doppler(particles, geometry))
        weights /= weights.sum()
        state = particles @ weights
        rows.append((t, *state, np.sum((particles[:2] - state[:2, None]) ** 2 @ weights)))
        particles = particles.take(resample(weights, random), axis=1)
    return np.array(rows)


def read_records(folder: str | Path) -> tuple[recording.Site, list[Records], np.ndarray]:
    """The site, each exchange's records and the frame times."""
    site, csi, times = recording.read(folder)
    clock, cfo = (np.load(Path(folder) / name) for name in ("clock.npy", "cfo.npy"))
    return site, round_trips(centre_subcarrier(csi, site.offsets), times, clock, cfo), times


def even_series(site: recording.Site, exchanges: list[Records], times: np.ndarray, refine: bool = False) -> np.ndarray:
    """Denoised round-trip CSI [exchange, sample], interpolated onto the nominal rate from `times[0]`."""
    grid = np.arange(times[0], times[-1], 1 / site.spec["frameRateHz"])
    carrier = site.spec["carrierHz"]
    return np.array([np.interp(grid, r.time, cancel_phase_noise(r, carrier, refine=refine)) for r in exchanges])


def site_geometry(site: recording.Site, used: list[int]) -> Geometry:
    askers, responders = (ends[0::2][used] for ends in site.link_ends)
    centre = np.mean([site.spec["area"]["x"], site.spec["area"]["y"]], axis=1)
    return Geometry(askers, responders, site.spec["targetHeight"], site.wavelength, centre)


def phase_report(site: recording.Site, exchanges: list[Records], refine: bool = False) -> dict[str, list[float]]:
    clean = [cancel_phase_noise(records, site.spec["carrierHz"], refine=refine) for records in exchanges]
    return {
        "rawPhaseError": [round(phase_error(records.value), 4) for records in exchanges],
        "phaseError": [round(phase_error(values), 4) for values in clean],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("recording")
    parser.add_argument("tracks")
    parser.add_argument("--seed", type=int, default=0, help="of the particle filter")
    parser.add_argument("--links", type=int, nargs="+", help="the exchanges to use, counted from 0")
    parser.add_argument("--phase", action="store_true", help="also print phase errors in radians")
    parser.add_argument("--refine", action="store_true", help="refine the carrier offset (not in the paper)")
    given = parser.parse_args()
    began = time.process_time()
    site, exchanges, times = read_records(given.recording)
    used = [number for number in given.links or range(len(exchanges)) if len(exchanges[number].time) > 1]
    series = even_series(site, [exchanges[number] for number in used], times, given.refine)
    spectra = doppler_spectra(series, times[0], site.spec["frameRateHz"])
    states = particle_filter(spectra, site_geometry(site, used), given.seed)
    report = {"seconds": round(time.process_time() - began, 4), "recordingSeconds": round(times[-1] - times[0], 3)}
    recording.write_tracks(given.tracks, [(t, 1, x, y, vx, vy) for t, x, y, vx, vy, _ in states])
    print(json.dumps(report | (phase_report(site, exchanges, given.refine) if given.phase else {})))


if __name__ == "__main__":
    main()
