"""Write patsy formulas for columns of any name."""

import json
import keyword
from collections.abc import Sequence
from typing import Any

import numpy as np


def formula_terms(labels: Sequence[Any]) -> list[str]:
    """The text that refers to each column in a formula."""
    # A column called Q hides the function that quotes the others.
    quote = '__import__("patsy.builtins").builtins.Q' if "Q" in labels else "Q"
    return [label if _is_plain(label) else f"{quote}({_literal(label)})" for label in labels]


def _is_plain(label: Any) -> bool:
    # Python normalises other alphabets in identifiers, and patsy keeps "Intercept" for itself.
    is_name = isinstance(label, str) and label.isascii() and label.isidentifier()
    return is_name and not keyword.iskeyword(label) and label != "Intercept"


def _literal(label: Any) -> str:
    if isinstance(label, tuple):
        return f"({', '.join(map(_literal, label))},)"
    if isinstance(label, int | float | np.number):
        return str(label)
    return json.dumps(str(label), ensure_ascii=False)
