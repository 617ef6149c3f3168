"""From an ARFIMA model and the options of its fit to estimates and their covariance."""

from typing import Any

import numpy as np
from scipy import linalg

from statsmodels_fracoint.arfima.engine.fit import (
    ARFIMA_METHODS,
    ArfimaSpec,
    fit_arfima,
    fit_trend,
    observed_information,
)
from statsmodels_fracoint.arfima.engine.sandwich import sandwich
from statsmodels_fracoint.arfima.results import ARFIMAResults
from statsmodels_fracoint.core.inputs.options import check_choice, refuse_unused
from statsmodels_fracoint.core.numerics.arrays import Array
from statsmodels_fracoint.core.numerics.linalg import cholesky, inverse_covariance, residualize
from statsmodels_fracoint.core.results.parameters import ResultsWrapper


def estimate(model: Any, method: Any, detrend: Any, d: Any, cov_type: Any) -> ResultsWrapper:
    """The results of `ARFIMA.fit`, for a model whose `diff` suits any fixed `d`."""
    options = {"method": method, "detrend": detrend, "d": d, "cov_type": cov_type}
    check_choice("cov_type", cov_type, ("information", "hessian", "robust"))
    (x, terms), spec = model._differenced(), _spec(model, method, detrend, d)
    process, sigma2, _ = fit_arfima(x, terms, spec)
    if not sigma2 > 1e-20 * np.mean(residualize(x, terms) ** 2):
        raise ValueError(
            "endog has no power at the frequencies used, as happens with an exactly periodic "
            "series, so no ARFIMA model describes it. Check the data."
        )
    coefficients, trend_cov = fit_trend(x, terms, process, spec.gls)
    order = process.d + model.diff if d is None else d
    params = np.r_[coefficients, order, process.ar, process.ma, sigma2]
    if cov_type == "hessian":
        information = observed_information(process, x, terms, spec)
    else:
        information = len(x) * process.information()
    fixed, shocks = d is not None, model._standardized_errors(params)
    lag_cov, free = _covariance(information, fixed), np.s_[int(fixed) :, int(fixed) :]
    if cov_type == "robust" and np.isfinite(lag_cov).any():
        lag_cov[free] = sandwich(process, shocks, fixed)[0]
    # The variance's own variance depends on the kurtosis, which is rarely the normal one.
    sigma2_variance = np.var(shocks**2) * sigma2**2 / len(x)
    return ResultsWrapper(
        ARFIMAResults(
            model,
            params=params,
            cov=linalg.block_diag(sigma2 * trend_cov, lag_cov, sigma2_variance),
            nobs=len(x),
            method=method,
            detrend="gls" if spec.gls else "ols",
            notes=[],
            options=options,
        )
    )


def _spec(model: Any, method: Any, detrend: Any, d: Any) -> ArfimaSpec:
    if check_choice("method", method, ARFIMA_METHODS) != "exact":
        refuse_unused(f"with method={method!r}", detrend=detrend)
    elif not model._d_position:
        refuse_unused("when there is no trend to estimate", detrend=detrend)
    elif detrend is None and model._data.exog_names:
        detrend = "gls"
    gls = check_choice("detrend", detrend, (None, "ols", "gls")) == "gls" or method == "reml"
    lower, upper = model.bounds if d is None else (float(d), float(d))
    return ArfimaSpec(model.order, method, (lower - model.diff, upper - model.diff), gls)


def _covariance(information: Array, fixed: bool) -> Array:
    """The inverse of the `information`, with NaN for a `fixed` d, or throughout if it has none."""
    cov, free = np.full_like(information, np.nan), np.s_[int(fixed) :, int(fixed) :]
    if information[free].size and np.isfinite(cholesky(information[free])).all():
        cov[free] = inverse_covariance(information[free])
    return cov
