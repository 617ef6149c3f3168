"""The diagnostic plots of a fitted ARFIMA model."""

from typing import Any

import numpy as np
from scipy import special
from statsmodels.tsa.stattools import acf

from statsmodels_fracoint.arfima.engine.process import Arfima
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.spectra import fourier_frequencies, periodogram
from statsmodels_fracoint.core.results import plots
from statsmodels_fracoint.core.results.figures import panels_for, time_axis


def draw_diagnostics(model: Any, params: Array, lags: int, fig: Any, figsize: Any) -> Any:
    """The standardised residuals, the spectrum, the residuals' quantiles and their correlogram."""
    coefficients, process, sigma2 = model._split(params)
    white, (x, terms) = model._standardized_errors(params), model._differenced()
    time = time_axis(model._data.index, len(model.endog))[model.diff :]
    fig, (path, spectrum, quantiles, correlogram) = panels_for(fig, 4, figsize)
    plots.draw_lines(path, time, {"residual": white}, "Standardised residuals")
    plots.draw_level(path, 0)
    plots.tidy_dates(path, time)
    _draw_spectrum(spectrum, x - coefficients @ terms, process, sigma2)
    spectrum.set_title(f"Periodogram of the {'differences' if model.diff else 'series'}")
    _draw_quantiles(quantiles, white)
    correlations = acf(white, nlags=min(lags, len(white) // 2))[1:]
    plots.draw_autocorrelations(correlogram, correlations, len(white))
    return fig


def _draw_spectrum(ax: Any, x: Array, process: Arfima, sigma2: float) -> None:
    frequencies = fourier_frequencies(len(x), len(x) // 2)[1:]
    ordinates = periodogram(x, len(x) // 2)
    fitted = sigma2 * np.exp(process.log_spectrum(frequencies))
    # Seasonal dummies empty their own frequencies, which would stretch the axis.
    shown = ordinates > 1e-6 * fitted
    ax.loglog(frequencies[shown], ordinates[shown], ".", markersize=3, alpha=0.6)
    ax.loglog(frequencies, fitted, label="fitted spectrum")
    ax.set_xlabel("frequency")
    ax.legend()


def _draw_quantiles(ax: Any, white: Array) -> None:
    normal = special.ndtri((np.arange(len(white)) + 0.5) / len(white))
    ax.plot(normal, np.sort(white), ".", markersize=3)
    ax.plot(normal[[0, -1]], normal[[0, -1]])
    ax.set(title="Quantiles of the residuals", xlabel="normal quantile")
