"""The package's warning, and how it reaches the user's own line of code."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

__all__ = ["InferenceWarning"]

_LIBRARIES = ("statsmodels", "statsmodels_fracoint")
_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


class InferenceWarning(UserWarning):
    """The theory behind a standard error or p-value may not hold for this sample.

    Examples
    --------
    >>> import warnings
    >>> from statsmodels_fracoint import InferenceWarning
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", InferenceWarning)
    """


def warn(*messages: str) -> None:
    """Issue an `InferenceWarning` for each distinct message, pointing at the user's own line."""
    collected = _COLLECTED.get()
    for message in dict.fromkeys(messages):
        if collected is None:
            warnings.warn(message, InferenceWarning, stacklevel=users_frame()[1])
        elif message not in collected:
            collected.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the distinct messages of `warn` in a list, instead of issuing them.

    Unlike ``warnings.catch_warnings``, this touches neither the filters nor other threads.
    """
    messages: list[str] = []
    token = _COLLECTED.set(messages)
    try:
        yield messages
    finally:
        _COLLECTED.reset(token)


def users_frame() -> tuple[FrameType, int]:
    """The first caller outside this package and statsmodels, and how many levels up it is."""
    frame, level = sys._getframe(), 0
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    return frame, level
