"""Hard designs for the triangular models: y = x + error, with every true slope equal to one.

`TUNING` guided the design of the likelihood and the bootstrap. So did `DIFFICULT`: of 75 other
designs, `FURTHER` among them, those that gave them the most trouble. Nothing was tuned on
`HELD_OUT`: each has one kind of dynamics, and orders, correlation and coefficients drawn at random.
"""

from dataclasses import dataclass

import numpy as np

import statsmodels_fracoint as fc
from statsmodels_fracoint.core.numerics.varma import Varma
from statsmodels_fracoint.triangular.engine.sampling.generate import build_system


@dataclass(frozen=True)
class Stress:
    """Orders (error, regressors) and what makes the design hard.

    `unseen` periods precede the sample. Shocks grow by `jump` halfway. `noise` is the standard
    deviation of measurement errors in every series. `start` is the error's first shock. With a
    `season` of 4 or 12, the samples are dated by quarters or months.
    """

    d: tuple
    rho: float = 0.5
    ar: object = None
    ma: object = None
    unseen: int = 0
    jump: float = 1.0
    noise: float = 0.0
    df: float | None = None
    drift: float = 0.0
    start: float | None = None
    season: int | None = None
    hard: bool = False

    @property
    def wild(self):
        """Whether the design calls for the wild bootstrap."""
        return self.jump != 1

    @property
    def short_run(self):
        """The model of the filtered errors."""
        cov = self.rho + (1 - self.rho) * np.eye(len(self.d))
        return fc.ShortRun(cov, ar=self.ar, ma=self.ma)

    def draw(self, rng, size, nobs):
        """Samples, (size, series, nobs)."""
        model, count, total = self.short_run, len(self.d), nobs + self.unseen
        shocks = np.linalg.cholesky(model.cov) @ rng.standard_normal((size, count, total))
        if self.df:
            shocks *= np.sqrt((self.df - 2) / rng.chisquare(self.df, (size, 1, total)))
        shocks[..., total - nobs // 2 :] *= self.jump
        if self.start is not None:
            shocks[:, 0, 0] = self.start
        upsilon, trends = np.eye(count), np.zeros((count, total))
        upsilon[0, 1:], trends[1:] = -1, self.drift * np.arange(total)
        dynamics = Varma(model.cov, model.ar, model.ma)
        z = build_system(shocks, dynamics, np.array(self.d, float), upsilon, trends)[..., -nobs:]
        return z + self.noise * rng.standard_normal(z.shape)


def own(error, regressor=0.0):
    """An AR(1) with a root for each equation."""
    return np.diag([error, regressor])


TUNING = {
    "(0.2, 1.2)": Stress((0.2, 1.2)),
    "(0, 1), AR 0.8 in the error": Stress((0, 1), ar=own(0.8)),
    "(0, 1), AR 0.6": Stress((0, 1), ar=0.6),
    "(0.3, 1), AR -0.5": Stress((0.3, 1), ar=-0.5),
    "(0.3, 1), MA 0.6": Stress((0.3, 1), ma=0.6),
    "(0.3, 1), MA -0.6 (hard)": Stress((0.3, 1), ma=-0.6, hard=True),
    "(0.3, 1), VAR(1)": Stress((0.3, 1), ar=[[0.3, 0.4], [-0.3, 0.2]]),
    "(0.3, 1), AR 0.5 at lag 4": Stress((0.3, 1), ar=[0, 0, 0, 0.5]),
    "(0.4, 1), correlation 0.9": Stress((0.4, 1), rho=0.9),
    "(0.6, 1), correlation -0.8": Stress((0.6, 1), rho=-0.8),
    "(0.7, 1)": Stress((0.7, 1)),
    "(0.1, 0.45)": Stress((0.1, 0.45)),
    "(0.4, 1.3), 400 unseen periods": Stress((0.4, 1.3), unseen=400),
    "(0.3, 1), shocks triple (hard)": Stress((0.3, 1), jump=3, hard=True),
    "(0.3, 1), unit noise (hard)": Stress((0.3, 1), noise=1, hard=True),
    "(0.3, 1, 1, 1), joint test": Stress((0.3, 1, 1, 1)),
}
FURTHER = {
    "(0, 1)": Stress((0, 1)),
    "(0, 1), AR 0.9 in the error, 200 unseen": Stress((0, 1), ar=own(0.9), unseen=200),
    "(0.2, 1), AR 0.7 in x, correlation 0.8": Stress((0.2, 1), rho=0.8, ar=own(0, 0.7)),
    "(0, 1), error correction in x": Stress((0, 1), rho=-0.3, ar=[[0.6, 0], [0.2, 0.2]]),
    "(0.4, 1.4), AR 0.3": Stress((0.4, 1.4), ar=0.3),
    "(0.2, 0.8), AR(2) 0.5, -0.3": Stress((0.2, 0.8), ar=[0.5, -0.3]),
    "(0.1, 1), ARMA 0.4, 0.3": Stress((0.1, 1), rho=-0.5, ar=0.4, ma=0.3),
    "(0.5, 1.1), no correlation": Stress((0.5, 1.1), rho=0),
    "(0, 0.4), correlation 0.7": Stress((0, 0.4), rho=0.7),
    "(0.2, 0.6), AR 0.3": Stress((0.2, 0.6), ar=0.3),
    "(1, 2)": Stress((1, 2)),
    "(0.8, 1.5), correlation -0.6": Stress((0.8, 1.5), rho=-0.6),
    "(0.3, 1), t(4) shocks": Stress((0.3, 1), df=4),
    "(0.4, 1), drift 0.3": Stress((0.4, 1), drift=0.3),
    "(0.2, 1), shocks fall to 0.4": Stress((0.2, 1), jump=0.4),
    "(0.2, 0.9, 1.3), AR 0.3, joint test": Stress((0.2, 0.9, 1.3), rho=0.3, ar=0.3),
}
DIFFICULT = {
    name: FURTHER[name]
    for name in (
        "(0, 1), AR 0.9 in the error, 200 unseen",
        "(0.2, 1), AR 0.7 in x, correlation 0.8",
        "(0, 1), error correction in x",
        "(0.2, 0.6), AR 0.3",
    )
} | {
    "(0.4, 1), MA -0.5 in x": Stress((0.4, 1), ma=own(0, -0.5)),
    "(0, 1), AR 0.93 in the error": Stress((0, 1), rho=0.2, ar=own(0.93)),
    "(-0.2, 0.8)": Stress((-0.2, 0.8)),
    "(0, 0.65), MA 0.3": Stress((0, 0.65), rho=0.8, ma=0.3),
    "(0.65, 1.26), MA -0.2 in the error": Stress((0.65, 1.26), rho=-0.8, ma=own(-0.2)),
    "(0.7, 1.68, 0.9), joint test": Stress((0.7, 1.68, 0.9), rho=-0.3),
    "(0.46, 1.28), AR(2) 0.1, 0.1": Stress((0.46, 1.28), rho=-0.6, ar=[0.1, 0.1]),
    "(0.59, 1.14), AR 0.36 in the error": Stress((0.59, 1.14), rho=-0.7, ar=own(0.36)),
    "(0.17, 0.72), AR 0.2": Stress((0.17, 0.72), rho=-0.7, ar=0.2),
    "(0, 1.09), MA -0.5 in the error": Stress((0, 1.09), rho=0.4, ma=own(-0.5)),
    "(0.49, 0.9, 1.49), joint test": Stress((0.49, 0.9, 1.49), rho=-0.1),
    "(0, 0.48), AR 0.4 in the error, MA -0.1 in x": Stress(
        (0, 0.48), rho=0.2, ar=own(0.4), ma=own(0, -0.1)
    ),
}
# A name, the range of its number, and the options of `Stress` that go with that number.
KINDS = [
    ("white noise", (0, 0), lambda _: {}),
    ("AR {:g} in the error", (0.3, 0.9), lambda a: {"ar": own(a)}),
    ("AR {:g}", (-0.5, 0.6), lambda a: {"ar": a}),
    ("AR {:g} in x", (0.2, 0.7), lambda a: {"ar": own(0, a)}),
    ("MA {:g}", (0.2, 0.6), lambda a: {"ma": a}),
    ("MA -{:g} in the error", (0.1, 0.5), lambda a: {"ma": own(-a)}),
    ("VAR(1), cross lags {:g}", (-0.3, 0.3), lambda a: {"ar": [[0.2, a], [a, 0.2]]}),
    ("AR {:g} at lag 4", (0.2, 0.6), lambda a: {"ar": [0, 0, 0, a]}),
    ("AR {:g} in the error, 200 unseen", (0.3, 0.8), lambda a: {"ar": own(a), "unseen": 200}),
    ("shocks grow {:g} times", (1.5, 2.5), lambda a: {"jump": a}),
    ("t({:g}) shocks", (4, 8), lambda a: {"df": a}),
    ("drift {:g}", (0.1, 0.5), lambda a: {"drift": a}),
    ("noise {:g}", (0.2, 0.6), lambda a: {"noise": a}),
    ("joint test", (0, 0), lambda _: {}),
    ("AR(2) {:g}, -0.2", (0.1, 0.6), lambda a: {"ar": [a, -0.2]}),
    (
        "AR {:g} in the error, MA -0.2 in x",
        (0.2, 0.6),
        lambda a: {"ar": own(a), "ma": own(0, -0.2)},
    ),
]


def random_designs(seed):
    """One of each of the `KINDS`, with gaps from 0.4 to 1.1 and evenly spread correlations."""
    rng, designs = np.random.default_rng(seed), {}
    correlations = rng.permutation(np.linspace(-0.8, 0.8, len(KINDS)))
    for (name, span, options), correlation in zip(KINDS, correlations, strict=True):
        count, error = 2 if name == "joint test" else 1, max(rng.uniform(-0.2, 0.7), 0)
        d = tuple(np.r_[error, error + rng.uniform(0.4, 1.1, count)].round(2).tolist())
        # Three series cannot all be correlated below -1/2.
        rho, value = round(float(correlation) / count, 2), round(rng.uniform(*span), 1)
        orders = ", ".join(f"{order:g}" for order in d)
        label = f"({orders}), {name.format(value)}, correlation {rho:g}"
        designs[label] = Stress(d, rho, **options(value))
    return designs


def rooted_regressors(seed, count=8):
    """Regressors with roots spread from 0.6 to 0.95, and gaps from 0.1 to 0.7."""
    rng, designs = np.random.default_rng(seed), {}
    for root in np.linspace(0.6, 0.95, count).round(2).tolist():
        error, gap, rho = rng.uniform([-0.2, 0.1, -0.8], [0.3, 0.7, 0.8]).round(2).tolist()
        d = max(error, 0), round(max(error, 0) + gap, 2)
        label = f"({d[0]:g}, {d[1]:g}), AR {root:g} in x, correlation {rho:g}"
        designs[label] = Stress(d, rho, ar=own(0, root))
    return designs


def far_starts(seed, count=6):
    """Errors with roots from 0.3 to 0.85 that start 3 to 8 standard deviations from their mean."""
    rng, designs = np.random.default_rng(seed), {}
    for root in np.linspace(0.3, 0.85, count).round(2).tolist():
        error, gap, rho = rng.uniform([-0.3, 0.7, -0.8], [0.3, 1.1, 0.8]).round(2).tolist()
        d, start = (max(error, 0), round(max(error, 0) + gap, 2)), rng.uniform(3, 8)
        start = round(start / (1 - root**2) ** 0.5)
        label = (
            f"({d[0]:g}, {d[1]:g}), AR {root:g} in the error, correlation {rho:g}, start {start}"
        )
        designs[label] = Stress(d, rho, ar=own(root), start=start)
    return designs


def seasonal_products(seed, count=4):
    """An AR(1) in the error, times a seasonal one in both series: in turn quarterly and monthly."""
    rng, designs = np.random.default_rng(seed), {}
    for season in np.resize([4, 12], count).tolist():
        drawn = rng.uniform([-0.3, 0.7, 0.3, 0.3, -0.8], [0.3, 1.1, 0.8, 0.7, 0.8])
        error, gap, root, seasonal, rho = drawn.round(2).tolist()
        d, ar = (max(error, 0), round(max(error, 0) + gap, 2)), np.zeros((season + 1, 2, 2))
        ar[[0, -2, -1]] = own(root), own(seasonal, seasonal), own(-root * seasonal)
        label = f"({d[0]:g}, {d[1]:g}), AR {root:g} in the error, {seasonal:g} at lag {season}"
        designs[f"{label}, correlation {rho:g}"] = Stress(d, rho, ar, season=season)
    return designs


def without_gaps(seed, count=5):
    """Equal orders, which a root in x and a moving average in the error make look unequal."""
    rng, designs = np.random.default_rng(seed), {}
    for _ in range(count):
        d, ar, ma, rho = rng.uniform([0.3, 0.2, -0.4, -0.6], [1.4, 0.7, 0, 0.6]).round(2).tolist()
        label = f"({d:g}, {d:g}), AR {ar:g} in x, MA {ma:g} in the error, correlation {rho:g}"
        designs[label] = Stress((d, d), rho, ar=own(0, ar), ma=own(ma))
    return designs


HELD_OUT = random_designs(1)
FAR_OR_SEASONAL = far_starts(2) | seasonal_products(2)
SAMPLE_SIZES = (64, 150, 500)
