"""What a screen measures in pairs of series, (pairs, 2, n), that share their periods."""

import numpy as np

from statsmodels_fracoint.cointegration.engine.no_cointegration.adjustment import COMPONENTS
from statsmodels_fracoint.cointegration.engine.no_cointegration.null import AgainstNull
from statsmodels_fracoint.core.numerics.arrays import Array, pieces
from statsmodels_fracoint.core.numerics.linalg import residualize
from statsmodels_fracoint.triangular.engine.fit import Fitter
from statsmodels_fracoint.triangular.engine.spec import FitSpec
from statsmodels_fracoint.triangular.engine.system import System

ESTIMATES = ("swapped", "slope", "d_resid", "d_exog", "half_life")
_DRAWN_FLOATS = 2**16


def pair_ratios(evidence: AgainstNull, draws: int, rng: np.random.Generator) -> Array:
    """The ratios of adjustment in the data, then in unrelated series: (pairs, 1 + draws, 4)."""
    parts = pieces(draws, evidence.world.innovations.size, _DRAWN_FLOATS)
    drawn = [evidence.draw(rng, part.stop - part.start) for part in parts]
    return np.concatenate([evidence.ratios[None], *drawn])[..., : len(COMPONENTS)].swapaxes(0, 1)


def pair_estimates(z: Array, ratios: Array, system: System, spec: FitSpec) -> Array:
    """The `ESTIMATES`, (pairs, 5), with the series that adjusts more clearly on the left."""
    swapped = ratios[:, 2:].min(axis=-1) < ratios[:, :2].min(axis=-1)
    z = np.where(swapped[:, None, None], z[:, ::-1], z)
    found = Fitter(system, z).fit(spec)
    slope = found.params[:, system.slices[0].stop - 1]
    spread = residualize(z[:, 0] - slope[:, None] * z[:, 1], system.terms[0])
    return np.column_stack([swapped, slope, found.d, _half_life(spread)])


def _half_life(spread: Array) -> Array:
    """That of a first-order autoregression."""
    past = spread[:, :-1]
    root = np.abs(np.vecdot(past, spread[:, 1:]) / np.vecdot(past, past))
    return np.where(root >= 1, np.inf, np.log(0.5) / np.log(root))
