"""Read the shipped tables."""

from importlib import resources

import pandas as pd


def load_city_cpi() -> pd.DataFrame:
    """Quarterly consumer prices in New York, Boston and Philadelphia, 1950 to 2024.

    Returns
    -------
    DataFrame
        The columns ``new_york``, ``boston`` and ``philadelphia``, dated by the first day of
        each quarter.

    Notes
    -----
    Source: US Bureau of Labor Statistics, CPI-U, all items, not seasonally adjusted, series
    CUURS12ASA0, CUURS11ASA0 and CUURS12BSA0, as distributed in the Python package ``cpi`` 2.1.0.
    A quarter is the mean of the months published in it; in some years Boston has only one.
    The first 215 rows are the period that Robinson and Iacone study.

    References
    ----------
    Robinson, P. M. and Iacone, F. (2005). Cointegration in fractional systems with deterministic
    trends. Journal of Econometrics 129, 263-298. Section 6.

    Examples
    --------
    >>> from statsmodels_fracoint import datasets
    >>> datasets.load_city_cpi().shape
    (300, 3)
    """
    return _read("us_city_cpi_quarterly.csv", "QS")


def load_treasury_yields() -> pd.DataFrame:
    """Monthly US Treasury yields in percent a year, April 1953 to September 2022.

    Returns
    -------
    DataFrame
        The 3-month bill rate ``tb3ms`` and the constant-maturity yields ``gs1``, ``gs3``,
        ``gs5`` and ``gs10``, dated by the first day of each month.

    Notes
    -----
    Source: Board of Governors of the Federal Reserve System, through the St. Louis Fed database
    distributed with gretl 2022c. Values are rounded to two decimals.

    Examples
    --------
    >>> from statsmodels_fracoint import datasets
    >>> list(datasets.load_treasury_yields())
    ['tb3ms', 'gs1', 'gs3', 'gs5', 'gs10']
    """
    return _read("us_treasury_yields_monthly.csv", "MS")


def _read(name: str, frequency: str) -> pd.DataFrame:
    with (resources.files("statsmodels_fracoint.datasets") / name).open("rb") as file:
        return pd.read_csv(file, index_col="date", parse_dates=True).asfreq(frequency)
