"""Records what a release promises, in promises/VERSION. From tests/e2e:

    LOGTRIP=RELEASE_SOURCE/build/logtrip python3 -m promises.record RELEASE_SOURCE
"""

import json
import re
import shutil
import subprocess
import sys
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import logtrip

from .observe import OBSERVERS, library

HERE = Path(__file__).parent


def keys_of(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", {})
        schema = list(schema.values())
    if isinstance(schema, list):
        for part in schema:
            yield from keys_of(part)


@contextmanager
def copy_of(inputs):
    with TemporaryDirectory() as folder, chdir(shutil.copytree(inputs, folder, dirs_exist_ok=True)):
        yield Path(folder)


def write(path, promises):
    path.write_text("".join(f"{promise}\n" for promise in sorted(set(promises))))


def record(source):
    version = re.search(r"\d+\.\d+\.\d+", logtrip("--version").stdout.decode())[0]
    release = HERE / version
    inputs = release / "inputs"
    if not inputs.exists():
        sys.exit(f"copy the last release's inputs to {inputs}, and add what is new")
    used = re.findall(r"(\w+):", (inputs / "every-key.yaml").read_text())
    if unused := set(keys_of(json.loads((source / "config/logtrip.schema.json").read_text()))) - set(used):
        sys.exit(f"add these keys to {inputs}/every-key.yaml: {', '.join(sorted(unused))}")

    shutil.rmtree(inputs / "config", ignore_errors=True)
    shutil.copytree(source / "config", inputs / "config", ignore=shutil.ignore_patterns("*.json", "run", "write-log"))
    for observer in OBSERVERS:
        with copy_of(inputs):
            write(release / f"{observer.__name__}.txt", observer())
    with copy_of(inputs) as folder:
        subprocess.run(["cmake", "--install", source / "build", "--prefix", "prefix"], check=True,
                       stdout=subprocess.DEVNULL)
        write(release / "library.txt", library(folder / "prefix", version))
    if failures := re.findall(r".*: exits [^0].*", (release / "configs.txt").read_text()):
        sys.exit("the release refuses its own configs:\n" + "\n".join(failures))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve() if len(sys.argv) == 2 else sys.exit(__doc__))
