import re
import socket

import pytest
from harness import promised
from harness.receivers import HANG


def mail(mock, **settings):
    return {"type": "mail", "url": mock.url, "from": "Log Watch <logs@a.invalid>", "to": "ops@a.invalid", **settings}


LOGIN = {"user": "watch", "password": "pa55word"}


def test_a_mail_says_what_happened(daemon, deliver, smtp, log):
    mock = smtp()
    deliver(mail(mock, to=["ops@a.invalid", "Zoë <zoe@a.invalid>"]),
            b"warming up\n2020-01-02T03:04:05Z ALARM disk=sda\n", severity="critical", by=["disk"],
            message="{disk} is full", context={"before": 1}, description="Free space.")
    [sent], host = mock.mails, socket.gethostname()
    assert (sent.sender, sent.recipients) == ("logs@a.invalid", ["ops@a.invalid", "zoe@a.invalid"])
    assert sent.message["To"] == "ops@a.invalid, Zoë <zoe@a.invalid>"
    [late] = re.findall(r"\(late by \w+\)", sent.message["Subject"])
    assert sent.message["Subject"] == f"[CRITICAL] alarm on {host} {late}: sda is full"
    assert sent.message["Date"].datetime and daemon.alerts()[0]["id"] in sent.message["Message-ID"]
    assert sent.message.get_content().splitlines() == [
        "sda is full", "", "Free space.", "",
        "Severity: critical", "Rule:     alarm", f"Host:     {host}", f"Time:     2020-01-02T03:04:05.000Z {late}",
        f"Log:      {log}:2", "Key:      disk = sda", "",
        "From the log:", "", "    warming up", "    2020-01-02T03:04:05Z ALARM disk=sda", "",
        "-- ", f"logtrip, alert {daemon.alerts()[0]['id']}"]


def test_log_text_adds_no_header_and_ends_no_mail(deliver, smtp):
    mock = smtp()
    long = "ALARM " + "né= " * 700
    deliver(mail(mock), b'{"m":"ALARM\\r\\nBcc: x@a.invalid\\r\\n.\\r\\nQUIT"}\n{"m":".","ALARM":1}\n'
            b'{"m":"ALARM =?utf-8?Q?=0A?= \\u001b[2J"}\n' + f'{{"m":"{long}"}}\n'.encode(), message="{m}")
    for sent in mock.mails:
        assert sent.recipients == ["ops@a.invalid"] and "Bcc" not in sent.message and not sent.message.defects
        assert all(len(line) <= 998 and line.decode("ascii").isprintable() for line in sent.raw.split(b"\r\n"))
        assert "logtrip, alert" in sent.message.get_content()
    _, dot, disguised, big = (sent.message for sent in mock.mails)
    assert dot.get_content().splitlines()[0] == "."
    assert disguised["Subject"].endswith(r"ALARM =?utf-8?Q?=0A?= \x1b[2J")
    assert big.get_content().splitlines()[0] == long and "ALARM né= né=" in big["Subject"]


@pytest.mark.parametrize("how", ["starttls", "certificate"])
def test_a_login_goes_over_verified_tls(send_test, smtp, certificate, how):
    mock = smtp(**{how: certificate})
    assert "not trusted" in send_test(mail(mock, **LOGIN), ok=False)
    assert not mock.logins
    send_test(mail(mock, ca_file=certificate.file.name, **LOGIN), ok=True)
    assert mock.logins == [["watch", "pa55word"]] and mock.mails[0].encrypted


@pytest.mark.parametrize("settings", [LOGIN, {"starttls": "always"}])
def test_nothing_is_sent_where_tls_is_needed_and_missing(send_test, smtp, settings):
    mock = smtp()
    assert "STARTTLS" in send_test(mail(mock, **settings), ok=False)
    assert {command[:4] for command in mock.commands} <= {"EHLO", "QUIT"}


def test_offered_tls_is_taken_unless_turned_off(send_test, smtp, certificate):
    mock = smtp(starttls=certificate)
    send_test(mail(mock, ca_file=certificate.file.name), ok=True)
    send_test(mail(mock, starttls="never"), ok=True)
    assert [sent.encrypted for sent in mock.mails] == [True, False]


@pytest.mark.parametrize("step, reply, said, recipients", [
    ("DATA", "451 later", "451 later; will keep trying", ["ab", "ab"]),
    (".", "451 later", "451 later; will keep trying", ["ab", "ab"]),
    (".", "554-no\r\n554 spam", "554 no spam", ["ab"]),
    ("logs@a.invalid", "530 log in first", "530 log in first; will keep trying", ["ab", "ab"]),
    ("DATA", "554 no relay", "554 no relay; will keep trying", ["ab", "ab"]),
    ("b@a.invalid", "452 mailbox full", "no mail went to b@a.invalid", ["a", "ab"]),
    ("a@a.invalid", "450 greylisted", "450 greylisted; the other recipients got the mail", ["b", "ab"]),
    ("a@a.invalid", "550 unknown", "550 unknown; the other recipients got the mail", ["b", "ab"]),
])
def test_the_reply_decides_on_a_retry(deliver, smtp, writer, step, reply, said, recipients):
    mock = smtp(refusals={step: [reply]})
    assert said in deliver(mail(mock, to=["a@a.invalid", "b@a.invalid"]), writer.lines(2))
    assert ["".join(address[0] for address in sent.recipients) for sent in mock.mails] == recipients


def test_alerts_wait_while_no_recipient_is_left(deliver, smtp, writer):
    mock = smtp(refusals={"ops@a.invalid": ["550 unknown"]})
    assert "550 unknown; will keep trying" in deliver(mail(mock), writer.lines(2))
    assert len(mock.mails) == 2


def test_alerts_wait_behind_a_bad_login_whose_echo_is_hidden(deliver, smtp, writer, certificate):
    mock = smtp(starttls=certificate, refusals={"login": ["535 \x1b[2J{} is wrong"]})
    messages = deliver(mail(mock, ca_file=certificate.file.name, **LOGIN), writer.lines(2))
    assert r"535 \x1b[2J*** is wrong; will keep trying" in messages
    assert len(mock.mails) == 2


@pytest.mark.parametrize("encrypted", [False, True])
def test_a_slow_answer_to_the_message_is_awaited_past_the_timeout(deliver, smtp, writer, certificate, encrypted):
    mock = smtp(thinking_time=3.5, certificate=certificate if encrypted else None)
    messages = deliver(mail(mock, timeout="2s", ca_file=certificate.file.name), writer.lines(1))
    assert len(mock.mails) == 1 and "no answer" not in messages


@pytest.mark.parametrize("step", ["EHLO", "ops@a.invalid", "DATA", "QUIT"])
def test_the_timeout_holds_for_every_other_step(send_test, smtp, step):
    with promised(3):
        fault = send_test(mail(smtp(refusals={step: [HANG]}), timeout="1s"), ok=step == "QUIT")
    assert step == "QUIT" or fault.endswith("no answer within 1s")


def test_the_greeting_has_a_full_host_name(send_test, smtp):
    mock, host = smtp(), socket.gethostname().replace("_", "-")
    send_test(mail(mock), ok=True)
    send_test(mail(mock, url=mock.url + "/gate.a.invalid"), ok=True)
    assert [command for command in mock.commands if command.startswith("EHLO")] == [
        f"EHLO {host}" if "." in host else f"EHLO {host}.a.invalid", "EHLO gate.a.invalid"]
