"""Makes up a workload, for when no folder of real logs is at hand."""

import random
import string
from collections.abc import Callable, Iterable
from pathlib import Path

from workload import LITERAL_COUNTS, NEAR_MISS, Workload

DISTINCT_LINES = 20_000  # about 2 MB, which is then repeated
REGEX_COUNT = 1_400
PHRASE_COUNT = 5_000

ALARMS = ("Cannot allocate memory", "general protection fault", "Read-only file system", "Connection timed out",
          "authentication failure", "soft lockup", "Broken pipe", "NullPointerException", "certificate has expired",
          "Permission denied")
PROGRAMS = "sshd cron named postfix dhclient kernel systemd dovecot chronyd smartd nginx dockerd sudo ntpd".split()
NOUNS = """session block socket lease worker volume snapshot request replica token packet queue index mailbox route
    partition client channel segment timer handle cache device module zone container""".split()
DONE = "opened closed started finished accepted renewed flushed scheduled removed received stored verified".split()
FAILED = "corrupted rejected aborted unreachable overflowed forbidden malformed stalled revoked poisoned".split()


def address(rng: random.Random) -> str:
    return ".".join(str(octet) for octet in rng.sample(range(1, 255), 4))


def event(rng: random.Random) -> str:
    if rng.random() < 0.005:
        return f"{rng.choice(NOUNS)} {rng.randrange(10_000)}: {rng.choice(ALARMS)}"
    return f"{rng.choice(NOUNS)} {rng.choice(DONE)} for {address(rng)} port {rng.randrange(1024, 65536)}"


def clock(rng: random.Random) -> str:
    return f"{rng.randrange(24):02}:{rng.randrange(60):02}:{rng.randrange(60):02}"


def syslog_line(rng: random.Random) -> str:
    return (f"Mar {rng.randint(1, 31):2} {clock(rng)} node{rng.randrange(40)} "
            f"{rng.choice(PROGRAMS)}[{rng.randrange(32768)}]: {event(rng)}")


def access_line(rng: random.Random) -> str:
    return (f'{address(rng)} - - [14/Mar/2025:{clock(rng)} +0000] "GET /{rng.choice(NOUNS)}s/{rng.randrange(10**6)} '
            f'HTTP/1.1" {rng.choice((200, 200, 200, 304, 404))} {rng.randrange(50_000)} "-" "curl/8.5.0"')


def java_line(rng: random.Random) -> str:
    name = "".join(noun.title() for noun in rng.sample(NOUNS, 2))
    return (f"2025-03-14 {clock(rng)},{rng.randrange(1000):03} INFO [pool-{rng.randrange(9)}] "
            f"org.example.{rng.choice(NOUNS)}.{name}Manager: {event(rng)}")


def json_line(rng: random.Random) -> str:
    return f'{{"ts":"2025-03-14T{clock(rng)}Z","level":"info","trace":"{rng.randbytes(8).hex()}","msg":"{event(rng)}"}}'


def phrase(rng: random.Random) -> str:
    """Shares words with the text, as real signatures do, without occurring in it."""
    first, second = rng.sample(NOUNS, 2)
    failed = rng.choice(FAILED)
    return rng.choice((f"{first} {second} {failed}", f"/{first}/{second}.{failed}", f"{failed.title()}{first.title()}"))


def indicator(rng: random.Random) -> str:
    """An entry of a threat list."""
    match rng.randrange(3):
        case 0:
            return address(rng)
        case 1:
            return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(7, 16))) + ".example"
        case _:
            return rng.randbytes(16).hex()


def regex(rng: random.Random) -> str:
    """Describes one whole syslog line, as a rule that tells routine from news would."""
    outcome = "|".join(rng.sample(DONE + FAILED, 2))
    return (rf"^[A-Z][a-z]{{2}} [ 0-9:]{{11}} [[:alnum:]]+ {rng.choice(PROGRAMS)}\[[0-9]+\]: "
            rf"{rng.choice(NOUNS)} ({outcome}) for [.0-9]+ port [0-9]+$")


def fill(chosen: Iterable[str], count: int, make: Callable[[random.Random], str], rng: random.Random) -> list[str]:
    distinct = dict.fromkeys(chosen)
    while len(distinct) < count:
        distinct.setdefault(make(rng))
    return list(distinct)


def write(path: Path, lines: Iterable[str], size: int = 0) -> None:
    """Writes the lines, again and again until the file has about `size` bytes."""
    block = ("\n".join(lines) + "\n").encode()
    with path.open("wb") as file:
        for _ in range(max(1, round(size / len(block)))):
            file.write(block)


def generate(folder: Path, size: int, seed: int) -> Path:
    folder.mkdir(parents=True)
    workload = Workload(folder)
    rng = random.Random(seed)

    kinds = (syslog_line, access_line, java_line, json_line)
    write(workload.corpus, (kind(rng) for kind in kinds for _ in range(DISTINCT_LINES // len(kinds))), size)
    literals = fill(fill(ALARMS, PHRASE_COUNT, phrase, rng), max(LITERAL_COUNTS), indicator, rng)
    for count in LITERAL_COUNTS:
        write(workload.literals(str(count)).patterns, literals[:count])

    # Every pattern gets a long way at every position of the text, and none is ever complete.
    near_miss = workload.literals(NEAR_MISS)
    write(near_miss.text, [("x" * 23 + "y") * 40] * 100, size // 4)
    write(near_miss.patterns, (f"{'x' * run}y{'x' * run}" for run in range(24, 124)))

    regexes = workload.regexes()
    write(regexes.text, (syslog_line(rng) for _ in range(DISTINCT_LINES // 4)), size // 8)
    write(regexes.patterns, fill((), REGEX_COUNT, regex, rng))
    return folder
