"""Estimate orders with a bandwidth that suits each series, and find what undermines them."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.detrending import fit_terms
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.core.numerics.trends import seasonal_waves
from statsmodels_fracoint.memory.engine.bandwidth import (
    FEWEST_CHOSEN,
    bootstrap_bandwidth,
    plug_in_bandwidth,
)
from statsmodels_fracoint.memory.engine.estimate import (
    HIGHEST_PLAIN_ORDER,
    WHITTLE_METHODS,
    MemorySpec,
    detrended,
    estimate_order,
    fit_order,
    shocks_of,
)
from statsmodels_fracoint.memory.engine.sandwich import UNDERSTATED, clustering, may_cluster
from statsmodels_fracoint.memory.engine.symptoms import (
    Peak,
    drift_deviation,
    drift_scores,
    find_peaks,
    interpolate_outlier,
    outlying_rows,
    typical_power,
)
from statsmodels_fracoint.memory.engine.whittle import TAPERS, log_gain

_DRIFTING_METHODS = ("elw", "elw2", "lw", "gph")
# A drift is screened by its score, and reported if the estimates differ at the 1% level.
_SCREENED_DRIFT, _REPORTED_DRIFT = 2.25, 2.576
_HARMONICS_REMOVED = 6
# One observation drives an order that it moves by this many standard errors.
_DRIVING = 1.5
# A peak that was avoided calls for a warning only if it still costs this many standard errors.
_GRAVE_LEAK = 3.0


class Influence(NamedTuple):
    """A row, the order with its value, and the order with that interpolated."""

    row: int
    d: float
    d_without: float


class Drift(NamedTuple):
    """A narrower and a wider band than the one in use, and the orders that they give."""

    bandwidths: tuple[int, int]
    d: tuple[float, float]


@dataclass
class Findings:
    """An order, standard error and bandwidth for each series, and its symptoms by its position.

    `peaks` holds those in the band that was asked for. One was avoided if `bandwidth` is clear.
    If it distorts the estimate all the same, `leaks` has the order with its wave removed.
    """

    d: Array
    bse: Array
    bandwidth: Array
    others: dict[str, Array]
    peaks: dict[int, Peak] = field(default_factory=dict)
    leaks: dict[int, float] = field(default_factory=dict)
    influences: dict[int, Influence] = field(default_factory=dict)
    drifts: dict[int, Drift] = field(default_factory=dict)

    def put(self, positions: Array, part: "Findings") -> None:
        """Take the findings on some of the series from `part`, which holds only those."""
        self.d[positions], self.bse[positions] = part.d, part.bse
        self.bandwidth[positions] = part.bandwidth
        for name, values in part.others.items():
            self.others.setdefault(name, np.zeros(len(self.d), values.dtype))[positions] = values
        for kind in ("peaks", "leaks", "influences", "drifts"):
            getattr(self, kind).update(
                {int(positions[k]): v for k, v in getattr(part, kind).items()}
            )

    def share_band(self) -> int:
        """Give all series the narrowest band, so that orders estimated in it can be compared."""
        self.bandwidth[:] = narrowest = int(self.bandwidth.min())
        return narrowest

    def distorted(self) -> list[int]:
        """The series with a peak inside their band, or one that leaks in gravely."""
        return [
            k
            for k, peak in self.peaks.items()
            if self.bandwidth[k] > peak.clear
            or abs(self.leaks.get(k, self.d[k]) - self.d[k]) > _GRAVE_LEAK * self.bse[k]
        ]

    def swamped(self, diff: int, nobs: Array | int) -> Array:
        """Whether Hou and Perron's term for shifts exceeds each series' signal in mid-band."""
        middle = np.pi * self.bandwidth / nobs
        return self.others.get("theta_shifts", 0) / nobs * middle ** (2 * (self.d - diff) - 2) > 1

    @classmethod
    def join(cls, parts: list[tuple[list[int], "Findings"]]) -> "Findings":
        """The findings on all the series, from those on some, each with their positions."""
        if len(parts) == 1:
            return parts[0][1]
        count = sum(len(positions) for positions, _ in parts)
        found = cls(np.empty(count), np.empty(count), np.empty(count, dtype=int), {})
        for positions, part in parts:
            found.put(np.array(positions), part)
        return found


@np.errstate(all="ignore")
def examine(
    x: Array,
    deterministic: Array,
    spec: MemorySpec,
    rule: str = "given",
    burn: int = 0,
    *,
    estimate: tuple[Array, Any] | None = None,
    drift: bool = True,
) -> Findings:
    """Estimate the order of each row of `x`, (k, n), and look for peaks, outliers and drift.

    The `rule` "given" keeps the bandwidth of `spec`; "default" stops it short of a peak; "auto"
    and "bootstrap" start from it. `estimate` is what `estimate_order` gave for these arguments,
    if that is at hand: a clean series then costs one more transform.
    """
    d, bse, others = (*estimate, {}) if estimate else fit_order(x, deterministic, spec, burn)
    zeros = np.zeros(len(x), dtype=int)
    found = Findings(d + zeros, bse + zeros, spec.bandwidth + zeros, others)
    drift = drift and rule in ("given", "default") and spec.method in _DRIFTING_METHODS
    examiner = _Examiner(x, deterministic, spec, rule, burn, found)
    for part in pieces(len(x), x.shape[-1] * (1 + len(deterministic))):
        examiner.run(part, drift)
    return found


@np.errstate(all="ignore")
def find_clusters(x: Array, terms: Array, spec: MemorySpec, found: Findings) -> dict[int, float]:
    """The rows of `x` whose standard error, as `found`, clusters of large shocks multiply."""
    if spec.method not in WHITTLE_METHODS or spec.taper or spec.cov_type == "robust":
        return {}
    factors: dict[int, float] = {}
    for part in pieces(len(x), x.shape[-1] * (1 + len(terms))):
        series = np.arange(part.start, part.stop)
        if not spec.dummies:  # A season would hide the tails.
            series = series[may_cluster(x[part])]
        for m, own in _by_value(found.bandwidth[series], series) if len(series) else ():
            shocks = shocks_of(x[own], terms, spec, found.d[own] - spec.diff)
            factors |= dict(zip(own.tolist(), np.sqrt(clustering(shocks, m)).tolist(), strict=True))
    return {k: factor for k, factor in factors.items() if factor > UNDERSTATED}


class _Examiner(NamedTuple):
    """The arguments of `examine`, and the findings that its methods amend."""

    x: Array
    terms: Array
    spec: MemorySpec
    rule: str
    burn: int
    found: Findings

    def run(self, part: slice, drift: bool) -> None:
        """Examine a `part` of the series."""
        spec, found, m = self.spec, self.found, self.spec.bandwidth
        u, remaining = self._differenced(part)
        nobs = u.shape[-1]
        widest = {"auto": max(m, int(nobs**0.8)), "bootstrap": nobs}.get(self.rule, m)
        widest = min(widest, (nobs - (spec.method == "elw2")) // 2)
        # A peak just outside the band leaks into it.
        count = min(max(2 * m, widest + widest // 4), nobs // 2)
        ordinates = periodogram(u, count)
        series, rows = outlying_rows(u, typical_power(ordinates[:, :m]), found.bse[part])
        ordinates *= np.exp(remaining[:, None] * _log_gains(nobs, count))
        peaks = find_peaks(ordinates, nobs)
        inside = {part.start + k: peak for k, peak in peaks.items() if peak.tolerated < widest}
        found.peaks.update(inside)

        if spec.method == "whittle":  # It takes every frequency, so no band is clear.
            found.peaks.update({k: peak._replace(clear=0) for k, peak in inside.items()})
        elif self.rule != "given" and (inside or self.rule != "default"):
            self._move_bands(part, ordinates, widest, inside)
        if len(series):
            series += part.start
            kept = found.bandwidth[series] == m  # The others were examined in their new bands.
            self._weigh_rows(series[kept], rows[kept] + self.burn + spec.diff)
        if drift and m // 2 >= max(spec.fewest, FEWEST_CHOSEN):
            self._find_drifts(part, ordinates[:, : min(2 * m, max(m, nobs // 3))], peaks)

    def _differenced(self, part: slice) -> tuple[Array, Array]:
        """The series made stationary by whole differences, and twice the orders that remain.

        Those are cheap to take out of a periodogram, where they would need a filter in time.
        """
        d = self.found.d[part] - self.spec.diff
        # A difference too many makes the periodogram leak sooner than one too few.
        whole = np.fmax(np.floor(d + 0.4), 0.0)
        return shocks_of(self.x[part], self.terms, self.spec, whole, self.burn), 2 * (d - whole)

    def _move_bands(
        self, part: slice, ordinates: Array, widest: int, peaks: dict[int, Peak]
    ) -> None:
        """Apply the rule within the bands that the `peaks` leave, and estimate again."""
        series, fewest = np.arange(part.start, part.stop), max(self.spec.fewest, FEWEST_CHOSEN)
        chosen = np.full(len(series), widest)
        avoidable = [k for k, peak in peaks.items() if peak.clear >= fewest]
        for k in avoidable:
            chosen[k - part.start] = peaks[k].clear
        (known,) = np.isfinite(self.found.d[part]).nonzero()
        if self.rule == "auto":
            nobs = self.x.shape[-1] - self.burn - self.spec.diff
            for most, own in _by_value(chosen[known], known):
                inflation = _inflation(self.spec)
                chosen[own] = plug_in_bandwidth(ordinates[own, :most], nobs, fewest, inflation)
        elif self.rule == "bootstrap":
            chosen[known] = [self._bootstrap(series[k], chosen[k], fewest) for k in known]
        for bandwidth, own in _by_value(chosen[known], series[known]):
            if bandwidth != self.spec.bandwidth:
                spec = replace(self.spec, bandwidth=bandwidth)
                again = examine(self.x[own], self.terms, spec, burn=self.burn, drift=False)
                self.found.put(own, replace(again, peaks={}))
        for k in avoidable:
            if self.found.bandwidth[k] == peaks[k].clear:
                self._measure_leak(k)
            else:  # The rule would have stopped short of this peak in any case.
                del self.found.peaks[k]

    def _bootstrap(self, k: int, most: int, fewest: int) -> int:
        diff = max(self.spec.diff, int(np.ceil(self.found.d[k] - HIGHEST_PLAIN_ORDER)))
        x = detrended(self.x[k, None], self.terms, replace(self.spec, diff=diff), self.burn)[0]
        return bootstrap_bandwidth(periodogram(x, min(most, len(x) // 2)), len(x), fewest)

    def _measure_leak(self, k: int) -> None:
        """Record if the peak of series `k` is so strong that it reaches frequencies far below."""
        found, nobs = self.found, self.x.shape[-1]
        harmonics = min(_HARMONICS_REMOVED, 1 + nobs // 50)
        waves = seasonal_waves(found.peaks[k].period, np.arange(nobs), harmonics)
        dummies = self.spec.dummies + len(waves)
        spec = replace(self.spec, bandwidth=int(found.bandwidth[k]), dummies=dummies)
        d = estimate_order(self.x[k], np.concatenate([self.terms, waves]), spec, self.burn)[0]
        if abs(d - found.d[k]) > found.bse[k]:
            found.leaks[k] = float(d)

    def _weigh_rows(self, series: Array, near: Array) -> None:
        """Record the rows without which an order moves by more than chance would move it."""
        if not len(series):
            return
        found, amended, rows = self.found, self.x[series].copy(), []
        random = amended - fit_terms(amended, self.terms, found.d[series]) @ self.terms
        for values, own, at in zip(amended, random, near, strict=True):
            row, correction = interpolate_outlier(own, int(at))
            values[row] += correction
            rows.append(row)
        without = estimate_order(amended, self.terms, self.spec, self.burn)[0]
        for k, row, d in zip(series.tolist(), rows, without, strict=True):
            if abs(d - found.d[k]) > _DRIVING * found.bse[k]:
                found.influences[k] = Influence(row, float(found.d[k]), float(d))

    def _find_drifts(self, part: slice, ordinates: Array, peaks: dict[int, Peak]) -> None:
        """Compare half the band with all the `ordinates`, or with those below a peak."""
        m, count = self.spec.bandwidth, ordinates.shape[-1]
        (moving,) = (abs(drift_scores(ordinates, m // 2)) > _SCREENED_DRIFT).nonzero()
        if not len(moving):
            return
        widths = np.array(
            [min(count, peaks[k].clear) if k in peaks else count for k in moving.tolist()]
        )
        for wide, series in _by_value(widths[widths >= m], part.start + moving[widths >= m]):
            bands = (m // 2, wide)
            specs = (replace(self.spec, bandwidth=band) for band in bands)
            orders = [estimate_order(self.x[series], self.terms, s, self.burn)[0] for s in specs]
            chance = _REPORTED_DRIFT * drift_deviation(*bands) * _inflation(self.spec)
            for k, low, high in zip(series.tolist(), *orders, strict=True):
                if abs(high - low) > chance and k not in self.found.influences:
                    self.found.drifts[k] = Drift(bands, (float(low), float(high)))


def _by_value(values: Array, items: Array) -> list[tuple[int, Array]]:
    return [(value, items[values == value]) for value in np.unique(values).tolist()]


@lru_cache(8)
def _log_gains(nobs: int, count: int) -> Array:
    return log_gain(fourier_frequencies(nobs, count)[1:])


def _inflation(spec: MemorySpec) -> float:
    """The estimator's standard error as a multiple of local Whittle's."""
    if spec.method == "gph":
        return np.pi / 6**0.5
    return float(np.prod(TAPERS[spec.taper]) ** 0.5) if spec.taper else 1.0
