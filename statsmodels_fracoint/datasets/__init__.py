"""Real data for examples: US federal statistics, which are in the public domain."""

from statsmodels_fracoint.datasets._loaders import load_city_cpi, load_treasury_yields

__all__ = ["load_city_cpi", "load_treasury_yields"]
