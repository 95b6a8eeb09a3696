"""Time in tests."""

import time
from contextlib import contextmanager

from .process import PATIENCE, SANITIZED


def wait_until(condition, what, timeout=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout} s for {what}")
        time.sleep(0.02)
    return value


def pace(seconds):
    """Sets the rate of a steady load. No result may depend on it: those are awaited with wait_until."""
    time.sleep(seconds)


def random_moment(rng, within):
    """Lets a kill fall anywhere in the daemon's work."""
    time.sleep(rng.uniform(0, within))


@contextmanager
def promised(seconds):
    """Fails if the block takes longer than the product promises, with some grace for the tests running beside it."""
    limit = seconds + (10 if SANITIZED else 2)
    started = time.monotonic()
    yield
    assert time.monotonic() - started < limit, f"promised within {seconds} s"
