"""What all the HTTP sinks share, shown on the webhook."""

import base64
import json

import pytest
from harness import number_of, promised
from harness.receivers import HANG, Answer, Certificate, HttpMock


def hook(mock, **settings):
    return {"type": "webhook", "url": mock.url + "/in/t0ken?key=k3y", **settings}


def numbers(mock):
    return [number_of(alert) for alert in mock.bodies()]


def test_posts_the_alert_with_its_id(daemon, deliver, http, writer):
    mock = http()
    deliver(hook(mock, headers={"Authorization": "Bearer abc"}), writer.lines(3))
    assert mock.bodies() == daemon.alerts()
    for request in mock.requests:
        assert request.path == "/in/t0ken?key=k3y"
        assert request.headers["Idempotency-Key"] == request.json["id"]
        assert request.headers.get_all("Content-Type") == ["application/json"]
        assert request.headers["Authorization"] == "Bearer abc"


@pytest.mark.slow
def test_an_outage_and_two_kills_lose_nothing(daemon, log, writer, closing):
    mock = closing(HttpMock())
    daemon.configure(sinks={"out": hook(mock)})
    daemon.start()
    writer.append(log, 500)
    daemon.catch_up(writer)
    daemon.wait_until(lambda: daemon.messages("Connection refused"), "the failure")
    daemon.kill()
    writer.append(log, 500)
    daemon.start()
    daemon.catch_up(writer)
    mock.open()
    daemon.wait_until(lambda: len(mock.requests) > 100, "the first deliveries")
    daemon.kill()
    daemon.start()
    daemon.wait_until(lambda: len(set(numbers(mock))) == 1000, "all the alerts", timeout=90)
    ids = [request.headers["Idempotency-Key"] for request in mock.requests]
    assert list(dict.fromkeys(ids)) == [alert["id"] for alert in daemon.finish()]
    assert len(ids) <= 1000 + 16


@pytest.mark.parametrize("status", [500, 408])
def test_a_passing_fault_is_retried_in_order(deliver, http, writer, status):
    mock = http(Answer(status))
    assert f"answered {status}; will keep trying" in deliver(hook(mock), writer.lines(2))
    assert numbers(mock) == [1, 1, 2]


def test_429_waits_as_long_as_it_is_told(deliver, http, writer):
    mock = http(Answer(429, {"Retry-After": "2"}))
    deliver(hook(mock), writer.lines(2))
    assert numbers(mock) == [1, 1, 2]
    assert mock.requests[1].time - mock.requests[0].time >= 2


@pytest.mark.parametrize("status", [400, 422])
def test_a_refusal_drops_only_that_alert(deliver, http, writer, status):
    mock = http(Answer(status))
    assert f"is dropped: {mock.url} answered {status}" in deliver(hook(mock), writer.lines(2))
    assert numbers(mock) == [1, 2]


@pytest.mark.parametrize("status", [301, 307, 401, 403, 404, 405, 407, 410])
def test_alerts_wait_for_a_receiver_that_refuses_the_sink(deliver, http, writer, status):
    mock = http(Answer(status, {"Location": "/elsewhere"}))
    assert "will keep trying" in deliver(hook(mock), writer.lines(2))
    assert numbers(mock) == [1, 1, 2]


def test_a_queue_is_bounded_in_bytes(daemon, log, writer, closing):
    mock = closing(HttpMock())
    daemon.configure(sinks={"out": hook(mock, max_pending_size="5KB")})
    daemon.start()
    writer.append(log, 100)
    daemon.catch_up(writer)
    daemon.wait_until(lambda: daemon.messages("max_pending_size"), "the warning")
    daemon.stop()
    mock.open()
    daemon.run_once()
    *kept, lost = mock.bodies()
    assert 4000 < sum(int(request.headers["Content-Length"]) for request in mock.requests[:-1]) <= 5120
    assert lost["rule"] == "logtrip-lost" and list(map(number_of, kept)) == writer.numbers[lost["count"]:]


def test_a_hang_is_retried_after_the_timeout(deliver, http, writer):
    mock = http(Answer(200), HANG)
    assert "no answer within 1s" in deliver(hook(mock, timeout="1s"), writer.lines(2))
    assert numbers(mock)[-2:] == [2, 2]


def test_a_hang_holds_up_no_other_sink_and_not_the_stop(daemon, log, writer, http):
    stuck, sound = http(HANG), http()
    daemon.configure(sinks={"stuck": hook(stuck, timeout="1h"), "sound": hook(sound)})
    daemon.start()
    writer.append(log)
    daemon.wait_until(lambda: stuck.requests, "the hang")
    writer.append(log)
    daemon.wait_until(lambda: numbers(sound) == [1, 2], "the other sink")
    with promised(5):
        daemon.stop()
    daemon.run_once()
    assert numbers(stuck) == [1, 1, 2]


def test_a_huge_answer_is_not_read(send_test, http):
    send_test(hook(http(Answer(200, body=bytes(8 << 20)))), ok=True)


def test_alerts_wait_behind_a_bad_certificate(daemon, log, writer, http, certificate):
    mock = http(certificate=certificate)
    daemon.configure(sinks={"out": hook(mock)})
    daemon.start()
    writer.append(log)
    daemon.wait_until(lambda: daemon.messages("certificate is not trusted"), "the warning")
    daemon.stop()
    assert not mock.requests
    daemon.configure(sinks={"out": hook(mock, ca_file=certificate.file.name)})
    daemon.run_once()
    assert numbers(mock) == [1]


def test_a_certificate_must_name_the_host(send_test, http, tmp_path):
    other = Certificate(tmp_path, "DNS:other.invalid")
    assert "not trusted" in send_test(hook(http(certificate=other), ca_file=other.file.name), ok=False)


def test_only_the_config_names_a_proxy(send_test, http, monkeypatch):
    target, proxy = http(), http()
    monkeypatch.setenv("http_proxy", proxy.url)
    monkeypatch.setenv("no_proxy", "")
    send_test(hook(target), ok=True)
    assert (len(target.requests), len(proxy.requests)) == (1, 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    send_test(hook(target, proxy=proxy.url), ok=True)
    assert [request.path for request in proxy.requests] == [hook(target)["url"]]


def test_a_proxy_s_200_is_no_delivery(send_test, http, certificate):
    target, proxy = http(certificate=certificate), http()
    assert "through its proxy" in send_test(hook(target, proxy=proxy.url, timeout="1s"), ok=False)
    assert len(proxy.requests) == 1


@pytest.mark.parametrize("tunnel", [False, True])
def test_a_proxy_s_refusal_is_shown(send_test, http, certificate, tunnel):
    reason = "who is " + base64.b64encode(b"me:pa55words").decode() + "?"
    target = http(certificate=certificate if tunnel else None)
    proxy = http(Answer(407, phrase=reason) if tunnel else Answer(407, body=reason.encode()))
    fault = send_test(hook(target, proxy=proxy.url.replace("//", "//me:pa55words@")), ok=False)
    assert fault.endswith('answered 407 (who is ***?); check the login in "proxy"')


@pytest.mark.parametrize("body, shown", [
    (b'{\n  "error": "invalid_token"\n}\n', '{ "error": "invalid_token" }'),
    (b"\x1b[2J\xff\r\nforged", r"\x1b[2J\xff forged"),
    (rb"no route for \/in\/t0ken with key k3y", r"no route for \/in\/*** with key ***"),
    (b"Bearer abcdefghij%2Bklmnopqrst has expired", "Bearer ***%2B*** has expired"),
    (b"x" * 500 + b" abcdefghij+klmnopqrst " + b"y" * 9000, "x" * 500 + " *** yyyy..."),
], ids=["json", "controls", "url", "encoded", "long"])
def test_the_receiver_s_reason_is_shown_without_secrets(send_test, http, body, shown):
    mock = http(Answer(400, body=body))
    fault = send_test(hook(mock, headers={"Authorization": "Bearer abcdefghij+klmnopqrst"}), ok=False)
    assert fault == f"{mock.url} answered 400 ({shown})"


def test_secrets_reach_only_the_receiver(daemon, deliver, http, writer, monkeypatch, tmp_path):
    echo = b"no route for /in/t0ken?key=k3y with s3cret"
    mock = http(Answer(503, body=echo), Answer(404, body=echo))
    monkeypatch.setenv("HOOK_PATH", "in/t0ken")
    (tmp_path / "token").write_text("s3cret\n")
    url = mock.url.replace("//", "//user:pa55@") + "/${HOOK_PATH}?key=k3y"
    messages = deliver({"type": "webhook", "url": url, "headers": {"X-Token": "${file:token}"}}, writer.lines(2))
    assert (mock.requests[0].path, mock.requests[0].headers["X-Token"]) == ("/in/t0ken?key=k3y", "s3cret")
    assert f"{mock.url} answered 404" in messages
    kept = messages.encode() + json.dumps(mock.bodies()).encode()
    kept += b"".join(file.read_bytes() for file in daemon.state_dir.iterdir() if file.is_file())
    assert not [secret for secret in (b"t0ken", b"k3y", b"s3cret", b"pa55") if secret in kept]
