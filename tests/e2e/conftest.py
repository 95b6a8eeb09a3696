import os
import subprocess

import pytest

pytest.register_assert_rewrite("harness")

from harness import LOGTRIP, PROJECT, SANITIZED, Daemon, Process, Writer  # noqa: E402


def pytest_configure():
    if not LOGTRIP.is_file():
        raise pytest.UsageError(f"{LOGTRIP} does not exist: run ./dev build, or set $LOGTRIP")


def pytest_report_header():
    return f"binary: {LOGTRIP}"


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Every test works in a folder of its own, which also catches any default state directory."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "xdg-state"))
    monkeypatch.setenv("TZ", "UTC")
    for name in ("NOTIFY_SOCKET", "STATE_DIRECTORY", "NO_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(scope="session")
def with_faults(tmp_path_factory):
    """The environment that preloads harness/faults.c."""
    library = tmp_path_factory.mktemp("faults") / "faults.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", library, PROJECT / "tests/e2e/harness/faults.c"], check=True)
    return {"LD_PRELOAD": str(library),
            "ASAN_OPTIONS": f"{os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0"}


@pytest.fixture
def prefix(tmp_path):
    """Where `cmake --install` has put the build."""
    if SANITIZED or not (LOGTRIP.parent / "cmake_install.cmake").exists():
        pytest.skip("only a plain build in its build directory can be installed")
    path = tmp_path / "a prefix"
    subprocess.run(["cmake", "--install", LOGTRIP.parent, "--prefix", path], check=True)
    return path


@pytest.fixture
def log(tmp_path):
    """An empty logs/app.log, which the daemon's default config follows."""
    path = tmp_path / "logs" / "app.log"
    path.parent.mkdir()
    path.touch()
    return path


@pytest.fixture
def writer():
    return Writer()


@pytest.fixture
def spawn():
    """Starts programs in the background, and ends those that the test leaves running."""
    started = []

    def start(*command, **options):
        started.append(Process(command, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
    for process in started:
        process.check_sanitizers()


@pytest.fixture
def daemon(tmp_path, log, spawn):
    """Configured, but not started."""
    return Daemon(tmp_path, spawn)
