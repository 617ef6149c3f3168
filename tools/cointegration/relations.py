"""The designs on which `coint_test` is studied.

The test was shaped on the tuning and the hard designs, with the results of the checked ones in
view. The held-out ones had no part in it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from statsmodels_fracoint.core.numerics.fractional import fractional_difference
from statsmodels_fracoint.core.numerics.varma import recurse


@dataclass(frozen=True)
class Relation:
    """Samples of y = slope * (sum of the x) + error. With `slope` zero, y is the error.

    `d`, `ar`, `ma` and `drift` are one number, or one for the error and then each x; `noise` is
    added to y and x. Innovations have unit variance and the common correlation `rho`. `var` is a
    lag matrix, `season` the period of a fixed pattern in each series, and `unseen` the number of
    periods before the sample. With `reverse`, y and the first x change places. The error's shocks
    come `delay` periods after those with which they are correlated, and its first is `start`.
    After the share `calm` of the sample, all drifts rise by `kink` and all levels by `shift`. In a
    share of the periods y is `stale`, and repeats itself. The series share a sine wave, which the
    sample holds `cycles` times, and a parabola. The wave's `amplitude` and the parabola's end,
    `curve`, are in units of the spread of y. At a random date each series has a `spike` of so many
    typical changes, of which the share `decay` is left a period later.
    """

    d: tuple[float, ...]
    slope: float = 0.0
    rho: float = 0.0
    ar: float | tuple[float, ...] = 0.0
    ma: float | tuple[float, ...] = 0.0
    var: tuple[tuple[float, ...], ...] | None = None
    drift: float | tuple[float, ...] = 0.0
    season: int = 0
    noise: float | tuple[float, ...] = 0.0
    unseen: int = 0
    shocks: str = "normal"
    reverse: bool = False
    delay: int = 0
    start: float | None = None
    calm: float = 0.5
    kink: float = 0.0
    shift: float = 0.0
    curve: float = 0.0
    stale: float = 0.0
    cycles: float = 0.0
    amplitude: float = 1.0
    spike: float | tuple[float, ...] = 0.0
    decay: float | tuple[float, ...] = 0.0

    def draw(self, rng, size, nobs):
        """An array (size, series, nobs), with y first."""
        count, length = len(self.d), nobs + self.unseen
        shape = (size, count, length)
        e = rng.standard_t(4, shape) / 2**0.5 if self.shocks == "t4" else rng.standard_normal(shape)
        z = self.from_shocks(e, nobs)
        if self.stale:
            updates = np.arange(nobs) * (rng.random((size, nobs)) > self.stale)
            z[:, 0] = np.take_along_axis(z[:, 0], np.maximum.accumulate(updates, axis=-1), -1)
        if self.season:
            z += (
                2
                * rng.standard_normal((size, count, self.season))[
                    ..., np.arange(nobs) % self.season
                ]
            )
        if self.curve:
            z += self.curve * z[:, 0].std(axis=-1).mean() * (np.arange(nobs) / nobs) ** 2
        if self.cycles:
            turns = self.cycles * np.arange(nobs) / nobs + rng.random((size, 1, 1))
            z += self.amplitude * z[:, 0].std(axis=-1).mean() * np.sin(2 * np.pi * turns)
        if self.spike:
            since = np.arange(nobs) - rng.integers(nobs // 10, nobs - nobs // 10, (size, 1, 1))
            shape = (since >= 0) * np.reshape(self.decay, (-1, 1)) ** np.abs(since)
            z += np.reshape(self.spike, (-1, 1)) * np.diff(z).std(axis=-1, keepdims=True) * shape
        if self.noise:
            z += np.reshape(self.noise, (-1, 1)) * rng.standard_normal(z.shape)
        return z[:, [1, 0, *range(2, count)]] if self.reverse else z

    def from_shocks(self, e, nobs):
        """The series from independent shocks `e`, before any season, noise or change of places."""
        e = np.linalg.cholesky(self.rho + (1 - self.rho) * np.eye(len(self.d))) @ e
        e[:, 0] = np.roll(e[:, 0], self.delay, axis=-1)
        if self.start is not None:
            e[:, 0, 0] = self.start
        if self.shocks == "triple":
            e[..., -nobs // 2 :] *= 3
        for i, (ar, ma, _) in enumerate(np.broadcast(self.ar, self.ma, self.d)):
            e[:, i] = signal.lfilter([1, ma], [1, -ar], e[:, i])
        if self.var:
            e = recurse(np.array([self.var]), e)
        z = fractional_difference(e, -np.array(self.d, float))[..., self.unseen :]
        z = z + np.reshape(self.drift, (-1, 1)) * np.arange(nobs)
        elapsed = np.maximum(np.arange(nobs) - int(self.calm * nobs), 0)
        z += self.kink * elapsed + self.shift * (elapsed > 0)
        z[:, 0] += self.slope * z[:, 1:].sum(axis=1)
        return z


FEEDBACK = ((0.3, 0.4), (-0.3, 0.2))

TUNING_NULLS = {
    "(1, 1)": Relation((1, 1)),
    "(1, 1), correlation 0.8": Relation((1, 1), rho=0.8),
    "(0.4, 0.4), correlation 0.5": Relation((0.4, 0.4), rho=0.5),
    "(1.4, 1.4), correlation 0.5": Relation((1.4, 1.4), rho=0.5),
    "(0.4, 1)": Relation((0.4, 1)),
    "(0.8, 1), correlation 0.8": Relation((0.8, 1), rho=0.8),
    "(1.3, 0.7), correlation 0.8": Relation((1.3, 0.7), rho=0.8),
    "(0.6, 0.6), AR 0.5, correlation 0.8": Relation((0.6, 0.6), ar=0.5, rho=0.8),
    "(1, 1), AR -0.4 and 0.4, correlation 0.5": Relation((1, 1), ar=(-0.4, 0.4), rho=0.5),
    "(0.3, 0.3), AR 0.8, correlation 0.5": Relation((0.3, 0.3), ar=0.8, rho=0.5),
    "(1, 1), VAR, correlation 0.5": Relation((1, 1), var=FEEDBACK, rho=0.5),
    "(1, 1), unit noise, correlation 0.5": Relation((1, 1), noise=1, rho=0.5),
    "y = x + walk with AR -0.3": Relation((1, 1), 1, ar=(-0.3, 0)),
    "(1, 1), drift 0.5": Relation((1, 1), drift=0.5),
    "(0.5, 0.5), drift 0.1, correlation 0.5": Relation((0.5, 0.5), drift=0.1, rho=0.5),
    "(1, 1, 1, 1), correlation 0.5": Relation((1, 1, 1, 1), rho=0.5),
    "(0.7, 0.4, 1, 1.3), correlation 0.8": Relation((0.7, 0.4, 1, 1.3), rho=0.8),
}

CHECKED_NULLS = {
    "(0.3, 0.3)": Relation((0.3, 0.3)),
    "(0.3, 0.3), correlation 0.8": Relation((0.3, 0.3), rho=0.8),
    "(0.75, 0.75), correlation -0.6": Relation((0.75, 0.75), rho=-0.6),
    "(1.5, 1.5), correlation 0.8": Relation((1.5, 1.5), rho=0.8),
    "(0.3, 1.5), correlation 0.4": Relation((0.3, 1.5), rho=0.4),
    "(1.5, 0.3), correlation 0.4": Relation((1.5, 0.3), rho=0.4),
    "(0.9, 1.2), correlation 0.7": Relation((0.9, 1.2), rho=0.7),
    "(1, 1), AR 0.6, correlation 0.3": Relation((1, 1), ar=0.6, rho=0.3),
    "(0.5, 0.9), AR 0.3 and 0.7, correlation 0.6": Relation((0.5, 0.9), ar=(0.3, 0.7), rho=0.6),
    "(1.2, 1.2), AR -0.5, correlation 0.7": Relation((1.2, 1.2), ar=-0.5, rho=0.7),
    "(1, 1), MA -0.5, correlation 0.5": Relation((1, 1), ma=-0.5, rho=0.5),
    "(1, 1), drift 0.2 and 1, correlation 0.6": Relation((1, 1), drift=(0.2, 1), rho=0.6),
    "(0.7, 1.2), drift 0.3, AR 0.3": Relation((0.7, 1.2), drift=0.3, ar=0.3),
    "(1, 1), quarterly pattern, correlation 0.5": Relation((1, 1), season=4, rho=0.5),
    "(0.6, 0.6), monthly pattern, drift 0.05": Relation((0.6, 0.6), season=12, drift=0.05),
    "(1.3, 1.3), 400 unseen periods": Relation((1.3, 1.3), unseen=400, rho=0.5),
    "(1, 1), t(4) shocks, correlation 0.6": Relation((1, 1), shocks="t4", rho=0.6),
    "(1, 1), shocks triple halfway": Relation((1, 1), shocks="triple", rho=0.5),
    "(0.8, 0.8, 0.8), AR 0.4, correlation 0.6": Relation((0.8,) * 3, ar=0.4, rho=0.6),
    "(1, 1, 1, 1, 1), correlation 0.8": Relation((1,) * 5, rho=0.8),
    "(0.5, 0.3, 0.7, 1.1, 1.5), drift 0.1": Relation((0.5, 0.3, 0.7, 1.1, 1.5), drift=0.1, rho=0.3),
    "(0.45, 0.45), AR 0.3, correlation 0.7": Relation((0.45, 0.45), ar=0.3, rho=0.7),
    "(0.9, 0.9), correlation 0.4": Relation((0.9, 0.9), rho=0.4),
    "(1.4, 0.5), AR 0.4, correlation 0.7": Relation((1.4, 0.5), ar=0.4, rho=0.7),
    "(0.35, 1.1), AR 0.5, correlation -0.8": Relation((0.35, 1.1), ar=0.5, rho=-0.8),
    "(1, 0.8), AR 0.6 in x, correlation 0.5": Relation((1, 0.8), ar=(0, 0.6), rho=0.5),
    "(0.7, 0.7), AR 0.7 in y, correlation 0.8": Relation((0.7, 0.7), ar=(0.7, 0), rho=0.8),
    "(0.6, 1.3), AR -0.3, drift 0.2": Relation((0.6, 1.3), ar=-0.3, drift=0.2, rho=0.5),
    "(1.1, 1.1), MA 0.6, drift 0.4 in x": Relation((1.1, 1.1), ma=0.6, drift=(0, 0.4), rho=0.5),
    "(0.8, 1), quarterly pattern, AR 0.5": Relation((0.8, 1), season=4, ar=0.5, rho=0.5),
    "(1.2, 0.6, 1.2), correlation 0.8": Relation((1.2, 0.6, 1.2), rho=0.8),
    "(0.4, 0.4, 0.4, 0.4, 0.4), AR 0.3": Relation((0.4,) * 5, ar=0.3, rho=0.5),
    "(0.3, 0.5), correlation 0.6": Relation((0.3, 0.5), rho=0.6),
    "(0.65, 0.65), AR 0.4, correlation -0.8": Relation((0.65, 0.65), ar=0.4, rho=-0.8),
    "(0.85, 0.85), 300 unseen periods, correlation 0.7": Relation((0.85,) * 2, unseen=300, rho=0.7),
    "(1, 1), AR 0.3, drift 0.1, correlation 0.8": Relation((1, 1), ar=0.3, drift=0.1, rho=0.8),
    "(1.5, 1), AR -0.3, correlation 0.5": Relation((1.5, 1), ar=-0.3, rho=0.5),
    "(0.5, 1.5), drift 0.3, correlation 0.8": Relation((0.5, 1.5), drift=0.3, rho=0.8),
    "(0.55, 0.8), AR 0.7 in x, correlation 0.4": Relation((0.55, 0.8), ar=(0, 0.7), rho=0.4),
    "(1.25, 1.25), AR 0.5 in y, correlation 0.6": Relation((1.25, 1.25), ar=(0.5, 0), rho=0.6),
    "(1, 1), noise of half the shocks' size": Relation((1, 1), noise=0.5, rho=0.3),
    "(1.1, 0.7), monthly pattern, AR 0.3": Relation((1.1, 0.7), season=12, ar=0.3, rho=0.6),
    "(0.9, 1.3, 0.5), AR 0.2, correlation 0.7": Relation((0.9, 1.3, 0.5), ar=0.2, rho=0.7),
    "(1, 0.8, 1, 1.2), drift 0.2": Relation((1, 0.8, 1, 1.2), drift=0.2, rho=0.4),
    "(0.7, 0.7, 0.7, 0.7, 0.7), correlation 0.8": Relation((0.7,) * 5, rho=0.8),
    "(0.4, 0.3), AR 0.2, correlation 0.8": Relation((0.4, 0.3), ar=0.2, rho=0.8),
    "(0.6, 0.6), AR 0.3, drift 0.02, correlation 0.7": Relation(
        (0.6, 0.6), ar=0.3, drift=0.02, rho=0.7
    ),
    "(0.75, 0.75), AR 0.5, correlation -0.7": Relation((0.75, 0.75), ar=0.5, rho=-0.7),
    "(0.95, 0.95), AR 0.4, drift 0.15, correlation 0.6": Relation(
        (0.95, 0.95), ar=0.4, drift=0.15, rho=0.6
    ),
    "(1, 1), 200 unseen periods, correlation 0.8": Relation((1, 1), unseen=200, rho=0.8),
    "(1.35, 1.35), drift 0.5, correlation 0.7": Relation((1.35, 1.35), drift=0.5, rho=0.7),
    "(1.5, 0.8), AR 0.3 in x, correlation 0.8": Relation((1.5, 0.8), ar=(0, 0.3), rho=0.8),
    "(0.3, 1), AR 0.6, drift 0.1 in x": Relation((0.3, 1), ar=0.6, drift=(0, 0.1), rho=0.5),
    "(0.8, 1.1), AR -0.4 in y, correlation 0.6": Relation((0.8, 1.1), ar=(-0.4, 0), rho=0.6),
    "(0.9, 0.9), quarterly pattern, drift 0.1": Relation((0.9, 0.9), season=4, drift=0.1, rho=0.5),
    "(1, 1, 0.6), AR 0.4, correlation 0.5": Relation((1, 1, 0.6), ar=0.4, rho=0.5),
    "(0.5, 0.5, 0.9, 1.4), correlation 0.7": Relation((0.5, 0.5, 0.9, 1.4), rho=0.7),
    "(1.2, 1.2, 1.2, 1.2, 1.2), drift 0.2": Relation((1.2,) * 5, drift=0.2, rho=0.6),
    "(0.35, 0.35), AR 0.7, correlation 0.6": Relation((0.35, 0.35), ar=0.7, rho=0.6),
    "(0.5, 0.4), AR 0.2, correlation -0.8": Relation((0.5, 0.4), ar=0.2, rho=-0.8),
    "(0.4, 1.2), AR 0.5, correlation 0.7": Relation((0.4, 1.2), ar=0.5, rho=0.7),
    "(0.7, 0.7), drift 0.05, correlation 0.8": Relation((0.7, 0.7), drift=0.05, rho=0.8),
    "(0.8, 0.9), AR 0.35 in y, correlation 0.7": Relation((0.8, 0.9), ar=(0.35, 0), rho=0.7),
    "(1, 1), AR 0.45, drift 0.25 in y": Relation((1, 1), ar=0.45, drift=(0.25, 0), rho=0.4),
    "(1.1, 1.1), AR -0.3, correlation 0.8": Relation((1.1, 1.1), ar=-0.3, rho=0.8),
    "(1.45, 1.2), 150 unseen periods": Relation((1.45, 1.2), unseen=150, rho=0.6),
    "(1.3, 0.45), AR 0.5 in x, drift 0.1": Relation((1.3, 0.45), ar=(0, 0.5), drift=0.1, rho=-0.5),
    "(1, 1.3), monthly pattern, AR 0.2": Relation((1, 1.3), season=12, ar=0.2, rho=0.7),
    "(0.6, 0.6, 1), AR 0.5, correlation 0.6": Relation((0.6, 0.6, 1), ar=0.5, rho=0.6),
    "(1, 1, 1, 1), AR 0.3, drift 0.3": Relation((1,) * 4, ar=0.3, drift=0.3, rho=0.7),
    "(0.9, 0.3, 0.6, 0.9, 1.5), correlation 0.5": Relation((0.9, 0.3, 0.6, 0.9, 1.5), rho=0.5),
    "(0.3, 0.45), AR 0.4, correlation 0.7": Relation((0.3, 0.45), ar=0.4, rho=0.7),
    "(0.55, 0.55), correlation -0.8": Relation((0.55, 0.55), rho=-0.8),
    "(0.45, 1), AR 0.6 in y, correlation 0.5": Relation((0.45, 1), ar=(0.6, 0), rho=0.5),
    "(0.8, 0.8), AR 0.25, drift 0.1, correlation 0.6": Relation(
        (0.8, 0.8), ar=0.25, drift=0.1, rho=0.6
    ),
    "(0.75, 1), correlation 0.75": Relation((0.75, 1), rho=0.75),
    "(1, 0.85), AR -0.2, correlation 0.8": Relation((1, 0.85), ar=-0.2, rho=0.8),
    "(1, 1), AR 0.55, drift 0.15 in x": Relation((1, 1), ar=0.55, drift=(0, 0.15), rho=0.7),
    "(1.15, 1.3), 250 unseen periods": Relation((1.15, 1.3), unseen=250, rho=-0.6),
    "(1.5, 0.6), AR 0.3, drift 0.2": Relation((1.5, 0.6), ar=0.3, drift=0.2, rho=0.5),
    "(0.7, 0.9), quarterly pattern, AR 0.3": Relation((0.7, 0.9), season=4, ar=0.3, rho=0.6),
    "(0.9, 1, 0.4), AR 0.3, correlation 0.5": Relation((0.9, 1, 0.4), ar=0.3, rho=0.5),
    "(0.65, 0.65, 0.65, 0.65), drift 0.05": Relation((0.65,) * 4, drift=0.05, rho=0.6),
    "(1, 1.4, 1, 0.7, 0.35), correlation 0.7": Relation((1, 1.4, 1, 0.7, 0.35), rho=0.7),
    "(0, 0), AR 0.9, correlation 0.7": Relation((0, 0), ar=0.9, rho=0.7, unseen=100),
}

HELD_OUT_NULLS = {
    "(0, 0), AR 0.85 and 0.92, correlation -0.6": Relation(
        (0, 0), ar=(0.85, 0.92), rho=-0.6, unseen=100
    ),
    "(0.3, 0.3), AR 0.45, correlation 0.8": Relation((0.3, 0.3), ar=0.45, rho=0.8),
    "(0.5, 0.7), AR 0.3 in x, correlation 0.6": Relation((0.5, 0.7), ar=(0, 0.3), rho=0.6),
    "(0.65, 0.65), AR 0.3, drift 0.05": Relation((0.65, 0.65), ar=0.3, drift=0.05, rho=0.5),
    "(0.85, 0.75), AR 0.2 and 0.35, correlation 0.7": Relation(
        (0.85, 0.75), ar=(0.2, 0.35), rho=0.7
    ),
    "(0.9, 0.9), drift 0.12, correlation -0.7": Relation((0.9, 0.9), drift=0.12, rho=-0.7),
    "(1, 1), AR 0.2, drift 0.1 and 0.3": Relation((1, 1), ar=0.2, drift=(0.1, 0.3), rho=0.8),
    "(1.25, 1.25), AR -0.25, 100 unseen periods": Relation(
        (1.25, 1.25), ar=-0.25, unseen=100, rho=0.6
    ),
    "(0.55, 1.5), AR 0.4, correlation 0.8": Relation((0.55, 1.5), ar=0.4, rho=0.8),
    "(1.1, 0.8), monthly pattern, drift 0.1": Relation((1.1, 0.8), season=12, drift=0.1, rho=0.7),
    "(0.75, 0.75, 1.2), AR 0.25, correlation 0.7": Relation((0.75, 0.75, 1.2), ar=0.25, rho=0.7),
    "(1, 0.4, 0.9, 1), AR 0.4, drift 0.15": Relation((1, 0.4, 0.9, 1), ar=0.4, drift=0.15, rho=0.4),
    "(0.45, 0.45, 0.45, 0.8, 1.3), correlation 0.6": Relation((0.45,) * 3 + (0.8, 1.3), rho=0.6),
}

# Dynamics that run between the series, or that the fitted orders take for memory.
HARD_NULLS = {
    "(1, 1), VAR": Relation((1, 1), var=FEEDBACK, rho=0.5),
    "y = x + a walk with AR -0.5": Relation((1, 1), 1, 0.5, ar=(-0.5, 0)),
    "(1, 1), unit noise in both": Relation((1, 1), noise=1, rho=0.5),
    "(1, 1), unit noise in y, correlation 0.7": Relation((1, 1), noise=(1, 0), rho=0.7),
    "(1, 1), y follows x by 0.2": Relation((1, 1), var=((0, 0.2), (0, 0)), rho=0.5),
    "(0.3, 0.3), AR 0.9 in x, correlation 0.7": Relation((0.3, 0.3), ar=(0, 0.9), rho=0.7),
    "(1, 1), y stale 50% under a little noise, correlation 0.7": Relation(
        (1, 1), rho=0.7, stale=0.5, noise=0.01
    ),
}
# A common component, and an error of the same order but with other dynamics.
SHARED_NULLS = {
    "(1, 1), AR 0.3 in x": Relation((1, 1), 1, ar=(0, 0.3)),
    "(1, 1), AR 0.55 in x": Relation((1, 1), 1, ar=(0, 0.55)),
    "(1, 1), AR 0.8 and drift in x": Relation((1, 1), 1, ar=(0, 0.8), drift=(0, 1), unseen=100),
    "(1, 1), AR 0.75 in x, which is on the left": Relation((1, 1), 2, ar=(0, 0.75), reverse=True),
    "(1, 1), MA -0.6 in the error": Relation((1, 1), 1, 0.5, ma=(-0.6, 0)),
    "(0.6, 0.6), AR 0.5 in x": Relation((0.6, 0.6), 2, ar=(0, 0.5)),
}
HELD_OUT_SHARED_NULLS = {
    "(1, 1), AR 0.15 and 0.45, correlation 0.4": Relation((1, 1), 1.5, 0.4, ar=(0.15, 0.45)),
    "(1.3, 1.3), AR 0.5 in x, 100 unseen periods": Relation((1.3, 1.3), 1, ar=(0, 0.5), unseen=100),
    "(1, 1), AR 0.4 in x, noise 0.5 in y": Relation((1, 1), 0.8, -0.3, ar=(0, 0.4), noise=(0.5, 0)),
    "(1, 1, 1), AR 0.35 and 0.65 in the x": Relation((1, 1, 1), 1, 0.2, ar=(0, 0.35, 0.65)),
    "(0.85, 0.85), AR 0.4 in x": Relation((0.85, 0.85), 1, ar=(0, 0.4)),
}
# One series responds to the other's shocks with a delay. These were fixed after the rule for lags.
DELAYED_NULLS = {
    "(1, 1), y by 2, correlation 0.35": Relation((1, 1), rho=0.35, delay=2),
    "(1, 1), x by 3, correlation 0.5": Relation((1, 1), rho=0.5, delay=3, reverse=True),
    "(0.7, 0.7), y by 4, correlation -0.4": Relation((0.7, 0.7), rho=-0.4, delay=4),
    "(1, 1), AR 0.3, y by 2, correlation 0.6": Relation((1, 1), rho=0.6, ar=0.3, delay=2),
    "(1.2, 1.2, 1), y by 3, correlation 0.4": Relation((1.2, 1.2, 1), rho=0.4, delay=3),
}
# One series is not updated in some share of the periods. The rule was shaped on the first alone.
STALE_NULLS = {
    "(1, 1), y stale 50%, correlation 0.7": Relation((1, 1), rho=0.7, stale=0.5),
    "(1, 1), y stale 20%, correlation 0.8": Relation((1, 1), rho=0.8, stale=0.2),
    "(1, 1), x stale 60%, correlation -0.5": Relation((1, 1), rho=-0.5, stale=0.6, reverse=True),
    "(0.7, 0.7), y stale 35%, correlation 0.6": Relation((0.7, 0.7), rho=0.6, stale=0.35),
    "(1, 1, 1), y stale 75%, correlation 0.5": Relation((1, 1, 1), rho=0.5, stale=0.75),
}
# All series break at one date, or bend. The first two shaped the check; the rest came afterwards.
BROKEN_NULLS = {
    "(1, 1), drifts rise by 0.5": Relation((1, 1), kink=0.5),
    "(0.3, 0.3), levels rise by 2, correlation 0.3": Relation((0.3, 0.3), rho=0.3, shift=2),
    "(1, 1), AR 0.2, drifts of 1 fall to 0.2 at 30%": Relation(
        (1, 1), ar=0.2, drift=1, kink=-0.8, calm=0.3
    ),
    "(0.7, 0.9), drifts rise by 0.4 at 70%, correlation 0.5": Relation(
        (0.7, 0.9), rho=0.5, kink=0.4, calm=0.7
    ),
    "(1.2, 1.2, 1), drifts rise by 1.5 at 40%": Relation((1.2, 1.2, 1), kink=1.5, calm=0.4),
    "(0.1, 0.2), AR 0.3, levels fall by 2.5 at 25%": Relation(
        (0.1, 0.2), ar=0.3, shift=-2.5, calm=0.25
    ),
    "(0.45, 0.45), levels rise by 4 at 60%, correlation -0.3": Relation(
        (0.45, 0.45), rho=-0.3, shift=4, calm=0.6
    ),
    "(0.9, 1.1), AR 0.2, a curve of 20, correlation 0.3": Relation(
        (0.9, 1.1), ar=0.2, rho=0.3, curve=20
    ),
    "(0.5, 0.5, 0.5), drift 0.1, a curve of -3": Relation((0.5,) * 3, drift=0.1, curve=-3),
}
# These were fixed after the search for cycles.
CYCLICAL_NULLS = {
    "(1, 1), 4.4 cycles of 2": Relation((1, 1), cycles=4.4, amplitude=2),
    "(0.4, 0.4), 7.3 cycles of 1, correlation 0.5": Relation((0.4, 0.4), rho=0.5, cycles=7.3),
    "(1.3, 1), AR 0.3, 5.5 cycles of 0.5": Relation((1.3, 1), ar=0.3, cycles=5.5, amplitude=0.5),
    "(0.8, 0.8, 0.8), 3.2 cycles of 3": Relation((0.8,) * 3, cycles=3.2, amplitude=3),
}
# These were fixed after the search for spikes.
SPIKED_NULLS = {
    "(1.1, 1.1), AR 0.4, drift 0.3, 25 in y": Relation(
        (1.1, 1.1), ar=0.4, drift=0.3, rho=0.6, spike=(25, 0)
    ),
    "(0.9, 1.2), 40 in both": Relation((0.9, 1.2), rho=0.4, spike=40),
    "(0.5, 0.5), -30 in x": Relation((0.5, 0.5), rho=0.6, spike=(0, -30)),
    "(1, 1, 1), -15 and -30, decay 0.3 and 0.5": Relation(
        (1, 1, 1), rho=0.3, spike=(-15, -30, -30), decay=(0.3, 0.5, 0.5)
    ),
    "y = x + a walk, 12 in y": Relation((1, 1), 1, 0.3, spike=(12, 0)),
    "(0.3, 0.45), 40 in both, decay 0.65": Relation((0.3, 0.45), rho=0.2, spike=40, decay=0.65),
    "(0.3, 0.45), 40 in both, decay 0.9": Relation((0.3, 0.45), rho=0.2, spike=40, decay=0.9),
}
SPIKED_ALTERNATIVES = {
    "(0, 1), AR 0.7, 25 in both": Relation((0, 1), 1, 0.2, ar=(0.7, 0), spike=25),
    "(0.4, 1.1), -15 and -30, decay 0.3 and 0.5": Relation(
        (0.4, 1.1), 1, spike=(-15, -30), decay=(0.3, 0.5)
    ),
    "(0.1, 0.7), 30 in x": Relation((0.1, 0.7), 1.5, -0.3, spike=(0, 30)),
}


def tuning_alternatives(nobs):
    """Cointegrated designs, nearer to the null as the sample grows."""
    root, gap = 1 - 22 / nobs, {100: 0.4, 250: 0.3, 1000: 0.15}[nobs]
    return {
        "AR error": Relation((0, 1), 1, ar=(root, 0)),
        "AR error, correlation 0.5": Relation((0, 1), 1, 0.5, ar=(root, 0)),
        "AR error, x adjusts": Relation((0, 1), 1, ar=(root, 0), reverse=True),
        "AR error, three regressors": Relation((0, 1, 1, 1), 1, ar=(root, 0, 0, 0)),
        "Fractional error": Relation((1 - gap, 1), 1),
        "Fractional error, correlation 0.5": Relation((1 - gap, 1), 1, 0.5),
        "Fractional error, x adjusts": Relation((1 - gap, 1), 1, 0.5, reverse=True),
        "Fractional error, AR 0.5": Relation((0.9 - gap, 1), 1, 0.5, ar=0.5),
        "Stationary series": Relation((0.45 - gap, 0.45), 1, 0.5),
        "White error": Relation((0, 1), 1),
    }


def held_out_alternatives(nobs):
    """As `tuning_alternatives`. The labels give the orders of the error and of x."""
    fast, slow = 1 - 35 / nobs, 1 - 25 / nobs
    wide, narrow = {100: (0.55, 0.4), 250: (0.4, 0.28), 1000: (0.2, 0.14)}[nobs]
    return {
        "(0, 1), root 1 - 25/n, correlation 0.3": Relation((0, 1), 0.7, 0.3, ar=(slow, 0)),
        "(0, 1), root 1 - 35/n, correlation -0.6": Relation((0, 1), 1, -0.6, ar=(fast, 0)),
        "(0, 1), root 1 - 35/n, 200 unseen periods": Relation((0, 1), 2, ar=(fast, 0), unseen=200),
        "(0, 1), root 1 - 25/n, AR 0.3 in x, drift 0.3": Relation(
            (0, 1), 1, ar=(slow, 0.3), drift=(0, 0.3)
        ),
        "(0, 1), root 1 - 35/n, x adjusts, correlation 0.4": Relation(
            (0, 1), 1, 0.4, ar=(fast, 0), reverse=True
        ),
        "(0, 1, 1), root 1 - 35/n, t(4) shocks": Relation(
            (0, 1, 1), 1, ar=(fast, 0, 0), shocks="t4"
        ),
        "(1 - narrow, 1), correlation 0.2": Relation((1 - narrow, 1), 0.5, 0.2),
        "(1 - wide, 1), correlation 0.6, drift 0.2": Relation(
            (1 - wide, 1), 1, 0.6, drift=(0, 0.2)
        ),
        "(1 - wide, 1), AR 0.3": Relation((1 - wide, 1), 1, ar=0.3),
        "(1 - wide, 1, 1, 1), correlation 0.3": Relation((1 - wide, 1, 1, 1), 1, 0.3),
        "(1.2 - wide, 1.2), correlation -0.3": Relation((1.2 - wide, 1.2), 1, -0.3),
        "(0.6 - narrow, 0.6)": Relation((0.6 - narrow, 0.6), 1),
    }


def far_start_alternatives(nobs):
    """Errors that start some standard deviations from their mean; fixed after the odds' prior."""
    root = 1 - 32 / nobs
    slow, spread = {"ar": (root, 0)}, (1 - root**2) ** -0.5
    return {
        "(0, 1), 2 away, correlation 0.2": Relation((0, 1), 1.5, 0.2, start=2 * spread, **slow),
        "(0, 1), 5 away, correlation -0.4": Relation((0, 1), 1, -0.4, start=-5 * spread, **slow),
        "(0, 1), 4 away, drift 0.2": Relation((0, 1), 1, drift=(0, 0.2), start=4 * spread, **slow),
        "(0, 1), 4 away, MA 0.6 in x": Relation((0, 1), 1, ma=(0, 0.6), start=4 * spread, **slow),
    }
