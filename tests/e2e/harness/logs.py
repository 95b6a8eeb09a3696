"""Writing and rotating logs."""

import os
import re
import shutil
import subprocess

# What a program prints at every start: long enough to defeat a fingerprint of a file's first bytes.
BANNER = b"".join(b"starting up, option %02d has its default value, as it had last time\n" % n for n in range(32))


def append(path, data):
    with open(path, "ab") as file:
        file.write(data)


def number_of(alert):
    return int(re.search(r"ALARM number=(\d+)", alert["text"])[1])


class Writer:
    """Makes lines that the default rule matches, each with a number of its own."""

    def __init__(self):
        self.numbers = []

    def lines(self, count=1):
        fresh = range(len(self.numbers) + 1, len(self.numbers) + count + 1)
        self.numbers.extend(fresh)
        return b"".join(b"ALARM number=%06d\n" % number for number in fresh)

    def append(self, path, count=1):
        append(path, self.lines(count))


def logrotate(log, *directives):
    """Rotates now, with the real logrotate and a config and state file of the test's own."""
    folder = log.parent.parent
    config = folder / "logrotate.conf"
    config.write_text("\n".join([f'"{log}" {{', "rotate 100", *directives, "}", ""]))
    config.chmod(0o644)  # logrotate distrusts anything that the group may write
    log.parent.chmod(0o755)
    program = shutil.which("logrotate", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "logrotate is not installed"
    subprocess.run([program, "--force", "--state", folder / "logrotate.state", config], check=True)
