"""Numbers that other software gave on data that we ship; see reference/README.md."""

import json
from pathlib import Path

import numpy as np
import pytest
from statsmodels.datasets import danish_data

from statsmodels_fracoint import datasets

_DATA = {
    "us_city_cpi_quarterly.csv": datasets.load_city_cpi,
    "us_treasury_yields_monthly.csv": datasets.load_treasury_yields,
    "danish_money_quarterly.csv": lambda: danish_data.load_pandas().data,
}
_TRANSFORMS = {
    "log": np.log,
    "diff": lambda frame: frame.diff().iloc[1:],
    "demean": lambda frame: frame - frame.mean(),
    "subtract_first": lambda frame: frame - frame.iloc[0],
    "times_100": lambda frame: 100 * frame,
}


def cases(topic, keep=lambda case: True):
    """A pytest parameter for each stored case of a topic."""
    stored = json.loads((Path(__file__).parent / "reference" / f"{topic}.json").read_text())
    return [pytest.param(case, id=case["id"]) for case in stored["cases"] if keep(case)]


def data_of(case):
    """The frame that the peer was given."""
    frame = _DATA[case["data"]]()
    if case["rows"]:
        frame = frame.loc[slice(*case["rows"])]
    frame = frame[case["columns"]]
    for name in case["transform"]:
        frame = _TRANSFORMS[name](frame)
    return frame


def outputs_of(case):
    """What the peer returned, with its known divisor error mended where it has one."""
    return case.get("outputs_repaired", case["outputs"])
