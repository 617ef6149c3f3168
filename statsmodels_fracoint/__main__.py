"""Test purchasing power parity between Philadelphia and New York."""

import argparse

import numpy as np

from statsmodels_fracoint import FractionalCointModel, datasets

# The period of Robinson and Iacone (2005), whose section 6 this follows.
_LAST_QUARTER = "2003-07-01"


def main() -> None:
    """Print the fit of one city's log prices on the other's, and the test of a unit slope."""
    argparse.ArgumentParser("python -m statsmodels_fracoint", description=__doc__).parse_args()
    prices = np.log(datasets.load_city_cpi().loc[:_LAST_QUARTER])
    model = FractionalCointModel.from_formula("philadelphia ~ new_york", prices)
    results = model.fit("gls_time", lags=[1, 4])
    print(results.summary())
    print("\nPurchasing power parity says that the slope is one.\n")
    print(results.wald_test("new_york = 1", bootstrap=999))


if __name__ == "__main__":
    main()
