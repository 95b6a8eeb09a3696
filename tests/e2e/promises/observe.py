"""Each observer runs the binary in the current folder, which holds a release's inputs, and yields what it sees."""

import json
import re
import shlex
import signal
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

from harness import LOGTRIP, Process, json_lines, logtrip, wait_until
from harness.process import PATIENCE, check_sanitizers

LOG = f"""\
2024-05-06T07:00:00Z heartbeat
2024-05-06T07:00:01Z started
2024-05-06T07:00:02Z declined order=7
2024-05-06T07:00:03Z retry
2024-05-06T07:00:04Z retry
2024-05-06T07:00:05Z {"x" * 20000} overflow
2024-05-06T07:10:00Z heartbeat
2024-05-06T07:10:01Z finished
"""
JSON_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}


def members(path, value):
    """A null promises only that its member is there."""
    yield path
    if value is not None:
        yield f"{path} is {JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for name, member in value.items():
            yield from members(f"{path}.{name}", member)
    elif isinstance(value, list):
        for item in value:
            yield from members(f"{path}[]", item)


def objects(title, data):
    for value in json_lines(data):
        yield from members(f"{title}: {value.get('kind', '')}", value)


def outcomes(*commands):
    for command in commands:
        done = subprocess.run([LOGTRIP, *shlex.split(command)], input=b"", capture_output=True, timeout=PATIENCE)
        check_sanitizers(done.stderr.decode(errors="replace"))
        yield f"logtrip {command}: exits {done.returncode}"
        if "--format json" in command:
            yield from objects(f"logtrip {command}", done.stdout)


def configs():
    for config in ("config/logtrip.yaml", "config/demo/logtrip.yaml", "every-key.yaml"):
        yield from outcomes(f"check -c {config}", f"test -c {config}")


def options():
    for command in re.findall(r"^  ([a-z-]+)  ", logtrip("--help").stdout.decode(), re.MULTILINE):
        text = logtrip(command, "--help").stdout.decode()
        for short, long, value in re.findall(r"^  (?:(-\w), | {4})(--[a-z-]+)( [A-Z])?", text, re.MULTILINE):
            yield f"{command} {long}{' VALUE' if value else ''}"
            if short:
                yield f"{command} {short} is {long}"


def commands():
    Path("app.log").write_text(LOG)
    yield from outcomes(
        "--version", "no-such-command", "scan --no-such-option", "scan retry app.log", "scan nothing app.log",
        "scan retry missing.log", "scan -E ( app.log", "scan -iwE -e RETRY -f list.txt -j 1 --color never app.log",
        "scan --format json retry app.log", "scan --count --format json retry app.log",
        "scan -c live.yaml --source app --summary --format json", "tail --from-start retry -",
        "check -c live.yaml --format json", "check -c faulty.yaml --format json", "check -c missing.yaml",
        "test -c live.yaml --format json", "test -c failing.yaml --format json", "test -c faulty.yaml",
        "explain -c live.yaml --format json 'declined order=7'", "explain --format json -e aba ababa",
        "send-test -c live.yaml --format json all", "send-test -c failing.yaml --format json",
        "status --state-dir state", "mute --state-dir state --for 1m",
        "run -c faulty.yaml --state-dir state", "run -c live.yaml --once")


def alerts():
    Path("app.log").write_text(LOG)
    yield from objects("alert", logtrip("scan", "-c", "live.yaml", "--format", "json").stdout)


def metrics(text):
    yield from (f"metric {name} is a {kind}" for name, kind in re.findall(r"^# TYPE (\S+) (\S+)", text, re.MULTILINE))
    for name, labels in re.findall(r"^(\w+)(?:{(.*)})? ", text, re.MULTILINE):
        for label, value in re.findall(r'(\w+)="([^"]*)"', labels):
            yield f"metric {name} has {label}" + ("" if label == "version" else f"={value}")


def routes(address):
    for method, path in [("GET", "/"), ("GET", "/healthz"), ("HEAD", "/healthz"), ("GET", "/metrics"),
                         ("GET", "/api/status"), ("GET", "/api/alerts"), ("GET", "/nowhere"), ("POST", "/api/status")]:
        with closing(HTTPConnection(address, timeout=PATIENCE)) as connection:
            connection.request(method, path)
            response = connection.getresponse()
            body, media = response.read(), response.headers.get_content_type()
        yield f"{method} {path}: {response.status}" + (f" {media}" if response.status == 200 else "")
        if path == "/metrics":
            yield from metrics(body.decode())
        elif response.status == 200 and media == "application/json":
            yield from members(f"{method} {path}: ", json.loads(body))


def daemon():
    Path("app.log").write_text(LOG)
    limited = Path("limited.json")
    process = Process([LOGTRIP, "run", "-c", "live.yaml"])
    try:
        address = wait_until(lambda: re.search(r"http://(127\.0\.0\.1:\d+)/", process.stderr), "the address")[1]
        wait_until(lambda: limited.exists() and re.search(rb'"digest".*\n', limited.read_bytes()), "a digest")
        yield from (fact for fact in objects("alert", limited.read_bytes()) if re.match(r"alert: digest\.\w+( |$)", fact))
        yield from outcomes("mute -c live.yaml --rule plain --for 1h --format json", "mute -c live.yaml --rule no --for 1h",
                            "status -c live.yaml --format json", "run -c live.yaml --once")
        yield from routes(address)
        process.signal(signal.SIGTERM)
        yield f"SIGTERM: exits {process.wait()}"
    finally:
        process.kill()
        process.check_sanitizers()


OBSERVERS = [configs, options, commands, alerts, daemon]


def library(prefix, version):
    """Not in OBSERVERS, since it looks at an installed tree."""
    yield from (f"installs {path.relative_to(prefix)}" for path in prefix.glob("include/**/*.hpp"))
    Path("CMakeLists.txt").write_text("cmake_minimum_required(VERSION 3.22)\n"
                                      "project(user LANGUAGES CXX)\n"
                                      f"find_package(logtrip {version} REQUIRED)\n"
                                      "add_executable(user library.cpp)\n"
                                      "target_link_libraries(user PRIVATE logtrip::match)\n")
    for command in (["cmake", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}"], ["cmake", "--build", "out"], ["out/user"]):
        subprocess.run(command, check=True, timeout=300)
    yield "library.cpp builds and passes"
