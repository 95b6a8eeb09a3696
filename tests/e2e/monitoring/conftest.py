import pytest

from harness.watching import Watcher


@pytest.fixture
def watcher(daemon):
    return Watcher(daemon)
