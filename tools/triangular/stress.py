"""Hard designs for the triangular models: y = x + error, with every true slope equal to one.

`TUNING` guided the design of the likelihood and the bootstrap. So did `DIFFICULT`: of 60 other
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
    deviation of measurement errors in every series.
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
    "(0.54, 1.16), AR -0.5": Stress((0.54, 1.16), rho=0.2, ar=-0.5),
    "(0, 0.65), MA 0.3": Stress((0, 0.65), rho=0.8, ma=0.3),
    "(0.65, 1.26), MA -0.2 in the error": Stress((0.65, 1.26), rho=-0.8, ma=own(-0.2)),
    "(0.28, 1.2), AR 0.4 in the error, 110 unseen": Stress(
        (0.28, 1.2), rho=-0.2, ar=own(0.4), unseen=110
    ),
    "(0.7, 1.68, 0.9), joint test": Stress((0.7, 1.68, 0.9), rho=-0.3),
    "(0.46, 1.28), AR(2) 0.1, 0.1": Stress((0.46, 1.28), rho=-0.6, ar=[0.1, 0.1]),
    "(0.15, 0.57), AR 0.2": Stress((0.15, 0.57), rho=0.4, ar=0.2),
}
HELD_OUT = {
    "(0.7, 1.67)": Stress((0.7, 1.67), rho=0.2),
    "(0.59, 1.14), AR 0.36 in the error": Stress((0.59, 1.14), rho=-0.7, ar=own(0.36)),
    "(0.17, 0.72), AR 0.2": Stress((0.17, 0.72), rho=-0.7, ar=0.2),
    "(0.61, 1.12), AR 0.6 in x": Stress((0.61, 1.12), rho=0.6, ar=own(0, 0.6)),
    "(0.19, 0.79), MA 0.3": Stress((0.19, 0.79), rho=-0.4, ma=0.3),
    "(0, 1.09), MA -0.5 in the error": Stress((0, 1.09), rho=0.4, ma=own(-0.5)),
    "(0.38, 1.43), VAR(1)": Stress((0.38, 1.43), rho=0.2, ar=[[0.2, -0.2], [-0.2, 0.2]]),
    "(0.57, 1.25), AR 0.4 at lag 4": Stress((0.57, 1.25), rho=0.5, ar=[0, 0, 0, 0.4]),
    "(0.69, 1.76), AR 0.5 in the error, 180 unseen": Stress(
        (0.69, 1.76), rho=0.8, ar=own(0.5), unseen=180
    ),
    "(0.54, 1.16), shocks grow 2.4 times": Stress((0.54, 1.16), rho=0.2, jump=2.4),
    "(0, 0.54), t(7) shocks": Stress((0, 0.54), rho=-0.3, df=7),
    "(0.28, 1.32), drift 0.38": Stress((0.28, 1.32), rho=-0.4, drift=0.38),
    "(0.17, 1.02), noise 0.4": Stress((0.17, 1.02), rho=-0.4, noise=0.4),
    "(0.49, 0.9, 1.49), joint test": Stress((0.49, 0.9, 1.49), rho=-0.1),
    "(0.49, 0.92), AR(2) 0.2, -0.2": Stress((0.49, 0.92), rho=-0.4, ar=[0.2, -0.2]),
    "(0, 0.48), AR 0.4 in the error, MA -0.1 in x": Stress(
        (0, 0.48), rho=0.2, ar=own(0.4), ma=own(0, -0.1)
    ),
}
