"""The summary of a fitted ARFIMA model."""

from typing import Any

from statsmodels_fracoint.arfima.engine.fit import ARFIMA_METHODS
from statsmodels_fracoint.core.inputs.options import check_names, describe_trend
from statsmodels_fracoint.core.results.coefficients import add_coefficients
from statsmodels_fracoint.core.results.summary import Summary, likelihood_facts

_FIXED_ORDER = "d is fixed, and the standard errors take it as true."


def summarize(fit: Any, alpha: float, xname: Any, yname: Any, title: Any) -> Summary:
    """The settings, the criteria, the estimates and the caveats."""
    model, fixed = fit.model, fit._d_is_fixed
    (p, q), d = model.order, f"{fit.d:g}" if fixed else "d"
    joint = (fit.method, fit.detrend) == ("exact", "gls")
    facts = [
        *model_facts(model, yname),
        ("Method", ARFIMA_METHODS[fit.method] + ", GLS trend" * joint),
    ]
    if fit.cov_type != "information":
        facts.append(("Standard errors", fit.cov_type.capitalize()))
    summary = Summary(f"ARFIMA({p}, {d}, {q}) Results" if title is None else str(title))
    summary.add_facts(facts + likelihood_facts(fit))

    names = check_names("xname", xname, model.param_names)
    rows = [j for j in range(len(names)) if not (fixed and j == model._d_position)]
    params, bse, pvalues, ends = (
        column[rows] for column in (fit.params, fit.bse, fit.pvalues, fit.conf_int(alpha))
    )
    add_coefficients(summary, [names[j] for j in rows], params, bse, pvalues, ends, alpha)
    return summary.add_notes([_FIXED_ORDER] * fixed + fit.notes)


def model_facts(model: Any, yname: Any = None) -> list[tuple[str, str]]:
    """The lines on a model's sample and terms."""
    data, (name,) = model._data, check_names("yname", yname, [model._data.name])
    powers = tuple(power for power, stays in zip(data.powers, model._kept, strict=False) if stays)
    trend = describe_trend(powers) + " after differencing" * (powers != data.powers)
    facts = [("Dep. variable", name), *data.facts, ("Trend", trend)]
    if data.period:
        facts.append(("Seasons", str(data.period)))
    if removed := [name for name in data.exog_names if name not in model.param_names]:
        facts.append(("Differenced away", ", ".join(removed)))
    return [*facts, ("Differences", str(model.diff))]
