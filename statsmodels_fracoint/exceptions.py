"""The package's warning, and how it reaches the user's own line of code."""

import inspect
import warnings

__all__ = ["InferenceWarning"]


class InferenceWarning(UserWarning):
    """The theory behind a standard error or p-value may not hold for this sample.

    Examples
    --------
    >>> import warnings
    >>> from statsmodels_fracoint import InferenceWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", InferenceWarning)
    """


def warn(message: str) -> None:
    """Issue an `InferenceWarning` that points at the first caller outside the libraries."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("statsmodels"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InferenceWarning, stacklevel=level)
