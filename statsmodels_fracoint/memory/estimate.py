"""Estimate orders of integration."""

from dataclasses import replace
from typing import Any

from statsmodels_fracoint.core.exceptions import warn
from statsmodels_fracoint.core.inputs.options import check_trend, describe_trend
from statsmodels_fracoint.core.inputs.sample import (
    Sample,
    check_count,
    read_sample,
    read_spans,
)
from statsmodels_fracoint.memory.caveats import (
    cluster_notes,
    describe_findings,
    formula_notes,
    range_caveats,
    season_warnings,
    trend_warnings,
)
from statsmodels_fracoint.memory.engine.estimate import JOINT_METHODS
from statsmodels_fracoint.memory.engine.examine import Findings, examine, find_clusters
from statsmodels_fracoint.memory.joint import examine_jointly
from statsmodels_fracoint.memory.options import (
    SINGLE_SERIES_METHODS,
    check_memory_options,
    read_bandwidth,
)
from statsmodels_fracoint.memory.results import MemoryResults, SeriesGroup, extent, setting_facts
from statsmodels_fracoint.memory.series import (
    blamed_on,
    check_random_part,
    read_memory_terms,
    refuse_powerless,
    row_labels,
)

_METHODS = SINGLE_SERIES_METHODS | JOINT_METHODS
_MAX_SERIES = 1_000_000


def estimate_memory(
    x: Any,
    method: str = "elw",
    *,
    bandwidth: int | str | None = None,
    trend: Any = "c",
    seasonal: float | None = None,
    deterministic: Any = None,
    diff: int = 0,
    taper: str | None = None,
    trim: int | str | None = None,
    noise: bool | None = None,
    degree: int | tuple[int, int] | None = None,
    equal_orders: bool | None = None,
    cov_type: str | None = None,
    bounds: tuple[float, float] | None = None,
    missing: str = "trim",
) -> MemoryResults:
    r"""Estimate the order of integration d of one series or of many.

    A season or a trend that distorts an estimate, or one observation that drives it, gets a
    warning. An estimate that moves with the bandwidth by more than chance gets a note, and so does
    a standard error that changing variance makes too small.

    Parameters
    ----------
    x : array_like
        One series, or a table with a series in each column. Each is used over its own span,
        except by "mlw".
    method : str
        - "elw", "elw2": exact local Whittle, valid for any d, and its two-step form.
        - "lw", "gph", "whittle": local Whittle, log-periodogram regression, and Whittle's
          estimate for fractional noise. Untapered, they need d - `diff` between -1/2 and 3/4.
        - "hou_perron", "mccloskey_perron": "lw" and "gph" made robust to level shifts.
        - "lwn", "lpwn": local Whittle with added noise, and with polynomials for the short run.
        - "mlw": multivariate local Whittle, for stationary series that are not cointegrated.
    bandwidth : int, "auto" or "bootstrap", optional
        The number of frequencies m. The default is floor(n^0.65), or floor(n^0.8) for the four
        robust methods, but stops short of a seasonal peak. "auto" weighs the variance against
        the bias of a fitted short run; "bootstrap" is Arteche and Orbe's rule, as in pyelw.
        "whittle" uses all frequencies.
    trend : str or sequence of float
        Deterministic terms: "n", "c", "t", "ct", "ctt" or powers of t. "elw" regresses the
        filtered series on the filtered terms at each trial d; the others remove them first.
    seasonal : float or True, optional
        The period of a fixed seasonal pattern; True takes it from the dates. This is the same as
        a dummy for each season, or for a period such as 365.25 its first 26 harmonics.
    deterministic : array_like, optional
        Other nonrandom columns, such as dummies for outliers or breaks.
    diff : int
        Difference this many times, and add that back to the estimate.
    taper : {"bartlett", "cosine", "kolmogorov", "hc"}, optional
        For "lw" and "whittle". Hurvich and Chen's taper, "hc", is for "lw" with ``diff=1``.
    trim : int or "adaptive", optional
        The number of lowest frequencies to leave out: by default none for "gph", and
        floor(n^0.55) for "mccloskey_perron", whose "adaptive" form trims by the estimate of d.
    noise : bool, optional
        For "hou_perron": allow for added noise too.
    degree : int or (int, int), optional
        For "lpwn": the degree, 0 to 2, of the signal's polynomial in the squared frequency, or
        those of the signal and the noise; by default (1, 0).
    equal_orders : bool, optional
        For "mlw": estimate one order for all the series.
    cov_type : {"asymptotic", "robust", "regression", "information"}, optional
        Untapered "elw", "elw2", "lw" and "whittle" take their standard error from the limit, by
        default, or from a sandwich that is "robust" to changing variance, as in asset returns.
        "gph" takes its standard error from the limit, by default, or from the "regression".
        "hou_perron", "lwn" and "lpwn" take theirs from the "information" of all their
        parameters, by default, or from the papers' limits.
    bounds : (float, float), optional
        The interval searched, globally, for d; by default (-1, 3). It ends at 0.99 + `diff` for
        "hou_perron", "lwn" and "lpwn", and with noise starts at 0.01 + `diff`.
    missing : {"trim", "drop", "raise"}
        What to do about missing values: see `fracdiff`.

    Returns
    -------
    MemoryResults

    Notes
    -----
    With :math:`I_v` the periodogram of v and :math:`\lambda_j = 2\pi j/n`, exact local Whittle
    minimises

    .. math:: \log \sum_{j=1}^m I_{\Delta^d x}(\lambda_j)
              - \frac{2d}{m} \sum_{j=1}^m \log \lambda_j,

    and local Whittle puts :math:`\lambda_j^{2d} I_x(\lambda_j)` in the first sum. Both have the
    standard error :math:`1 / (2\sqrt{m})`, which tapers increase. The robust one is

    .. math:: \sqrt{\max(1, \textstyle\sum_{h=1}^{n-1} w_h \tau_h) \big/ 4 \sum_{j=1}^m v_j^2},
              \qquad w_h \propto \big(\sum_{j=1}^m v_j \cos h \lambda_j\big)^2,

    where :math:`v_j` is :math:`\log \sin(\lambda_j / 2)` less its mean, the weights sum to one,
    and :math:`\tau_h` is the mean product of squared shocks h periods apart, around the circle
    and in units of their variance. "hou_perron" and "lwn" minimise

    .. math:: \log \sum_{j=1}^m I_x(\lambda_j) / g_j + \frac{1}{m} \sum_{j=1}^m \log g_j, \qquad
              g_j = \lambda_j^{-2d} + \theta_{shifts} \lambda_j^{-2} / n + \theta_{noise},

    and "lpwn" multiplies the signal and the noise by :math:`\exp \sum_k \phi_k \lambda_j^{2k}`.

    References
    ----------
    Cavaliere, G., Nielsen, M. O. and Taylor, A. M. R. Queen's Economics Department Working Paper
    1324: the sandwich for parametric fractional models with heteroskedastic shocks.

    Frederiksen, P., Nielsen, F. S. and Nielsen, M. O. (2012). Local polynomial Whittle estimation
    of perturbed fractional processes. Journal of Econometrics 167, 426-447.

    Geweke, J. and Porter-Hudak, S. (1983). Journal of Time Series Analysis 4, 221-238.

    Hou, J. and Perron, P. (2014). Journal of Econometrics 182, 309-328.

    Hurvich, C. M., Moulines, E. and Soulier, P. (2005). Estimating long memory in volatility.
    Econometrica 73, 1283-1328.

    McCloskey, A. and Perron, P. (2013). Econometric Theory 29, 1196-1237.

    Robinson, P. M. (1995). Gaussian semiparametric estimation of long range dependence.
    Annals of Statistics 23, 1630-1661.

    Shimotsu, K. and Phillips, P. C. B. (2005). Exact local Whittle estimation of fractional
    integration. Annals of Statistics 33, 1890-1933.

    Shimotsu, K. (2007). Gaussian semiparametric estimation of multivariate fractionally
    integrated processes. Journal of Econometrics 137, 277-310.

    Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration with unknown
    mean and time trend. Econometric Theory 26, 501-540.

    Examples
    --------
    >>> import numpy as np
    >>> import statsmodels_fracoint as fc
    >>> prices = np.log(fc.datasets.load_city_cpi().iloc[:215])
    >>> fc.estimate_memory(prices, "lw", bandwidth=16, diff=1).d.round(2).to_dict()
    {'new_york': 1.53, 'boston': 1.48, 'philadelphia': 1.4}
    """
    if isinstance(method, str) and method in JOINT_METHODS:
        sample = read_sample(missing, x=x, deterministic=deterministic)
        columns, spans = sample["x"], [(list(range(len(sample["x"].labels))), sample)]
    else:
        columns, spans = read_spans(missing, x=x, deterministic=deterministic)
    check_count(columns, "x", highest=_MAX_SERIES)
    names, powers = columns.names, check_trend("trend", trend)
    options: dict[str, Any] = {
        "diff": diff,
        "taper": taper,
        "trim": trim,
        "noise": noise,
        "degree": degree,
        "equal_orders": equal_orders,
        "cov_type": cov_type,
        "bounds": bounds,
    }

    parts, groups, cov = [], [], None
    warnings: list[str] = []
    clusters: dict[int, float] = {}
    for positions, sample in spans:
        with blamed_on(names[positions[0]] if len(spans) > 1 else None):
            number, rule = read_bandwidth(bandwidth, method, sample.nobs, estimates=len(names))
            spec = check_memory_options(sample.nobs, method, number, methods=_METHODS, **options)
            terms, term_facts = read_memory_terms(sample, powers, seasonal, len(spans) > 1)
        warnings += check_random_part(sample, terms, powers, spec.diff)
        if len(terms) > len(powers):
            spec = replace(spec, dummies=len(terms) - len(powers))
        values, dates = sample["x"].values, (sample.time, sample.seasonal_period)
        groups.append(SeriesGroup(positions, values, terms, spec))
        if method in JOINT_METHODS:
            found, cov, coherence = examine_jointly(sample["x"], terms, spec, rule)
            warnings += coherence
        else:
            found = examine(values, terms, spec, rule)
        warnings += season_warnings(values, terms, spec, found, sample["x"].names, *dates)
        warnings += trend_warnings(values, terms, spec, found, sample["x"].names, sample.time)
        clusters |= {positions[k]: v for k, v in find_clusters(values, terms, spec, found).items()}
        parts.append((positions, found))
    found = Findings.join(parts)
    refuse_powerless(found.d, names)

    nobs, indexes = [0] * len(names), [None] * len(names)
    for positions, sample in spans:
        index = row_labels(sample)
        for position in positions:
            nobs[position], indexes[position] = sample.nobs, index
    symptoms = describe_findings(found, names, indexes, season=sample.seasonal_period)
    ranges = range_caveats(found, names, spec, nobs)
    warnings += ranges.warnings + symptoms.warnings
    warn(*warnings)
    notes = ranges.notes + symptoms.notes + cluster_notes(clusters, names) + formula_notes(spec)
    bandwidths = found.bandwidth.tolist()
    return MemoryResults(
        d=columns.by_column(found.d),
        bse=columns.by_column(found.bse),
        method=method,
        bandwidth=max(bandwidths),
        nobs=max(nobs),
        names=names,
        details=[
            ("Method", _METHODS[method]),
            ("Trend", describe_trend(powers)),
            *term_facts,
            *setting_facts([group.spec for group in groups], bandwidths, rule),
            *_sample_facts([sample for _, sample in spans]),
        ],
        notes=warnings + notes,
        other_params={name: columns.by_column(values) for name, values in found.others.items()},
        _bandwidths=found.bandwidth,
        _cov=cov,
        _groups=groups,
    )


def _sample_facts(samples: list[Sample]) -> list[tuple[str, str]]:
    if len(samples) == 1:
        return samples[0].facts()
    nobs = extent([sample.nobs for sample in samples])
    return [("No. observations", nobs), ("Sample", "each series' own")]
