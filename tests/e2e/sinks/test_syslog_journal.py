import os
import socket

import pytest
from harness import append, wait_until
from harness.receivers import DatagramMock
from harness.servers import Rsyslog, free_port

FORGERY = b'{"m":"ALARM \\n<0>Jan  1 00:00:00 sshd[1]: forged\\nPRIORITY=0\\u001b[2J\\u0000"}\n'
ESCAPED = r"ALARM \n<0>Jan  1 00:00:00 sshd[1]: forged\nPRIORITY=0\x1b[2J\x00"


@pytest.mark.parametrize("transport", ["unix", "udp", "tcp"])
def test_rsyslog_gets_one_record_for_each_alert_across_its_restart(daemon, log, tmp_path, spawn, transport):
    server = Rsyslog(tmp_path, spawn)
    daemon.configure(sinks={"out": {"type": "syslog", "address": server.addresses[transport], "facility": "local3"}},
                     rules=[{"name": "alarm", "match": "ALARM", "severity": "error", "message": "{m}"}])
    daemon.start()
    append(log, FORGERY + b'{"m":"ALARM ' + "é".encode() * 7000 + b'"}\n')
    wait_until(lambda: len(server.records()) >= 2, "two records")
    server.restart()
    append(log, b"m=ALARM\n")
    wait_until(lambda: len(server.records()) >= 3, "the third record")
    records = server.records()
    assert [record["msg"].rpartition(" id=")[2] for record in records] == [alert["id"] for alert in daemon.finish()]
    for record in records:
        assert list(record.values())[:4] == ["local3", "err", "logtrip", "-" if transport == "unix" else "alarm"]
    assert ESCAPED in records[0]["msg"]


def test_syslog_can_be_a_stream_socket(send_test):
    with socket.socket(socket.AF_UNIX) as server:
        server.bind("stream.sock")
        server.listen()
        send_test({"type": "syslog", "address": "unix://stream.sock"}, ok=True)
        with server.accept()[0] as connection:
            record = connection.recv(8192)
    assert record.startswith(b"<30>") and b" logtrip[" in record and record.endswith(b"\n")


def test_a_missing_receiver_is_a_fault(send_test):
    assert "No such file" in send_test({"type": "journal", "socket": "none.sock"}, ok=False)
    assert "No such file" in send_test({"type": "syslog", "address": "unix://none.sock"}, ok=False)
    assert "refused" in send_test({"type": "syslog", "address": f"tcp://127.0.0.1:{free_port()}"}, ok=False)


def fields_of(entry):
    pairs = [line.split("=", 1) for line in entry.decode().split("\n")[:-1]]
    assert len(dict(pairs)) == len(pairs), "a field is repeated"
    return dict(pairs)


def test_a_journal_entry_has_the_alert_in_fields(daemon, deliver, closing):
    journal = closing(DatagramMock("journal.sock"))
    deliver({"type": "journal", "socket": "journal.sock"}, FORGERY, message="{m}", severity="critical",
            labels={"on.call": "ada"})
    [entry] = map(fields_of, journal.heard())
    assert entry.items() >= {"SYSLOG_IDENTIFIER": "logtrip", "PRIORITY": "2", "LOGTRIP_RULE": "alarm",
                             "LOGTRIP_ID": daemon.alerts()[0]["id"], "LOGTRIP_MESSAGE": ESCAPED,
                             "LOGTRIP_LABEL_ON_CALL": "ada"}.items()
    assert entry["MESSAGE"].endswith(ESCAPED)


def test_the_largest_journal_entry_fits_a_datagram(deliver, closing):
    journal = closing(DatagramMock("journal.sock"))
    deliver({"type": "journal", "socket": "journal.sock"}, b"ALARM " + b"\x01" * 20_000 + b"\n",
            labels={f"l{number}": "x" * 20_000 for number in range(20)})
    assert "LOGTRIP_TEXT" in fields_of(journal.heard()[0])


def test_alerts_wait_for_a_journal_that_is_stuck(daemon, log, writer, closing):
    journal = closing(DatagramMock("journal.sock"))
    daemon.configure(sinks={"out": {"type": "journal", "socket": os.path.abspath("journal.sock"), "timeout": "100ms"}})
    daemon.start()
    writer.append(log, 1000)
    daemon.wait_until(lambda: daemon.messages("no answer within 100ms"), "the socket to fill")
    daemon.wait_until(lambda: len(journal.heard()) >= 1000, "all the entries")
    assert [fields_of(entry)["LOGTRIP_ID"] for entry in journal.heard()] == [alert["id"] for alert in daemon.finish()]
