"""`logtrip scan`, with grep as the reference."""

import gzip
import os
import random
import signal
import subprocess
from pathlib import Path

import pytest

from harness import LOGTRIP, json_lines, logtrip

# Words that are parts of one another, in both cases, with and without word boundaries.
WORDS = [b"err", b"error", b"Error", b"ERRORS", b"terror", b"_err", b"disk", b"disk0", b"full", b"abab", b"ababab",
         b"a", b"b", b"10.0.0.1", b"110.0.0.12", b"caf\xc3\xa9", b"\xff", b"#7", b"[x]", b".*"]
SEPARATORS = [b" ", b" ", b"", b"-", b"\t", b": "]

SAMPLE = b"all well\ndisk full\nstill well\nDisk Full, disk full\n"
SAMPLE_HITS = b"2:disk full\n4:Disk Full, disk full\n"


def random_words(rng, count):
    return b"".join(rng.choice(WORDS) + rng.choice(SEPARATORS) for _ in range(count - 1)) + rng.choice(WORDS)


def random_text(rng, lines):
    return b"".join((random_words(rng, rng.randint(1, 12)) if rng.random() < 0.95 else b"") + b"\n"
                    for _ in range(lines))


def grep(*arguments):
    return subprocess.run(["grep", "-anF", *arguments], env={**os.environ, "LC_ALL": "C"}, check=True,
                          capture_output=True).stdout


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, check=True, capture_output=True).stdout


@pytest.fixture
def sample():
    Path("sample.log").write_bytes(SAMPLE)
    return "sample.log"


# The counts reach each of the filters.
@pytest.mark.parametrize("count", [1, 3, 10, 100, 2000])
@pytest.mark.parametrize("options", [[], ["-i"], ["-w"], ["-i", "-w"]], ids="".join)
def test_prints_what_grep_prints(count, options):
    rng = random.Random(count)
    patterns = [b"err"] + [random_words(rng, rng.randint(2, 3) + count // 1000) for _ in range(count - 1)]
    Path("patterns").write_bytes(b"\n".join(patterns) + b"\n")
    Path("text.log").write_bytes(random_text(rng, 3000))
    arguments = [*options, "-f", "patterns", "text.log"]
    assert logtrip("scan", *arguments).stdout.split(b"\n") == grep(*arguments).split(b"\n")


@pytest.mark.parametrize("threads", ["1", "2", "5"])
def test_a_large_file_keeps_its_order_and_line_numbers(threads):
    Path("text.log").write_bytes(random_text(random.Random(1), 5001) * 100)
    arguments = ["-e", "disk full", "-e", "terror-a", "text.log"]
    assert logtrip("scan", "-j", threads, *arguments).stdout.split(b"\n") == grep(*arguments).split(b"\n")


def test_the_first_argument_is_the_pattern(sample):
    assert logtrip("scan", "disk full", sample).stdout == SAMPLE_HITS


@pytest.mark.parametrize("files", [[], ["-"]], ids=["no-file", "dash"])
def test_standard_input(files):
    assert logtrip("scan", "-e", "disk full", *files, stdin=SAMPLE).stdout == SAMPLE_HITS


def test_several_files_are_named(sample):
    Path("none.log").write_bytes(b"all well\n")
    Path("more.log").write_bytes(b"disk full again\n")
    arguments = ["-e", "disk full", sample, "none.log", "more.log"]
    assert logtrip("scan", *arguments).stdout == grep(*arguments)
    assert logtrip("scan", "--count", *arguments).stdout == b"sample.log:2\nnone.log:0\nmore.log:1\n"


def test_count_counts_lines_not_occurrences(sample):
    assert logtrip("scan", "--count", "-i", "-e", "disk", "-e", "full", sample).stdout == b"2\n"
    assert logtrip("scan", "--count", "-e", "absent", sample, status=1).stdout == b"0\n"


def test_a_pattern_file_keeps_hashes_and_spaces_and_skips_empty_lines():
    Path("patterns").write_bytes(b"#1\n\n two \n")
    assert logtrip("scan", "-f", "patterns", stdin=b"no #1\ntwo\na two b\n").stdout == b"1:no #1\n3:a two b\n"


def test_every_row_ends_in_lf():
    assert logtrip("scan", "hit", stdin=b"hit one\r\nmiss\r\nhit two").stdout == b"1:hit one\n3:hit two\n"


def test_patterns_see_colour_codes_as_grep_would():
    assert logtrip("scan", "[31m", stdin=b"\x1b[31mred\x1b[0m\n").stdout == b"1:\x1b[31mred\x1b[0m\n"


def test_json_gives_one_alert_a_line_with_overlapping_matches():
    Path("text.log").write_bytes(b"none\nAAAAABAAABA\n")
    (alert,) = json_lines(logtrip("scan", "--format", "json", "-e", "AAAA", "text.log").stdout)
    assert (alert["line"], alert["offset"], alert["text"]) == (2, 5, "AAAAABAAABA")
    assert Path(alert["file"]).name == "text.log"
    assert alert["matches"] == [{"pattern": "AAAA", "start": 0, "end": 4}, {"pattern": "AAAA", "start": 1, "end": 5}]


@pytest.mark.parametrize("compress", [gzip.compress, zstd], ids=["gzip", "zstd"])
class TestArchives:
    def test_are_known_by_content(self, compress):
        Path("plain-name.log").write_bytes(compress(SAMPLE))
        assert logtrip("scan", "disk full", "plain-name.log").stdout == SAMPLE_HITS
        assert logtrip("scan", "disk full", stdin=compress(SAMPLE)).stdout == SAMPLE_HITS

    def test_may_be_joined_end_to_end(self, compress):
        Path("joined").write_bytes(compress(SAMPLE[:12]) + compress(SAMPLE[12:]))
        assert logtrip("scan", "disk full", "joined").stdout == SAMPLE_HITS

    def test_give_what_they_held_when_cut_off(self, compress):
        archive = compress(b"first words\n" + random_text(random.Random(1), 20_000))
        Path("cut-off").write_bytes(archive[:len(archive) * 3 // 4])
        done = logtrip("scan", "first words", "cut-off", status=2)
        assert done.stdout == b"1:first words\n"
        assert "cut-off" in done.stderr


def test_nothing_found_is_status_1(sample):
    done = logtrip("scan", "absent", sample, status=1)
    assert (done.stdout, done.stderr) == (b"", "")


def test_a_missing_file_is_status_2_and_the_others_are_still_read(sample):
    done = logtrip("scan", "--count", "disk full", "missing.log", sample, status=2)
    assert "missing.log" in done.stderr and "No such file" in done.stderr
    assert b"sample.log:2\n" in done.stdout


def test_a_closed_pipe_ends_the_scan_quietly():
    with subprocess.Popen(["yes", "hit"], stdout=subprocess.PIPE) as endless:
        with subprocess.Popen([LOGTRIP, "scan", "hit"], stdin=endless.stdout, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as scan:
            try:
                assert scan.stdout.readline() == b"1:hit\n"
                scan.stdout.close()
                assert scan.wait(timeout=60) in (0, -signal.SIGPIPE)
                assert scan.stderr.read() == b""
            finally:
                scan.kill()
                endless.kill()


def test_output_that_cannot_be_written_is_status_2(sample):
    with open("/dev/full", "wb") as full:
        done = subprocess.run([LOGTRIP, "scan", "disk", sample], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert b"No space left" in done.stderr
