"""The status page in a real browser. One test does it all, since the browser's start is most of the cost."""

import pytest

from harness import append
from harness.browser import Browser
from harness.watching import ANY_PORT

MARKUP = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"
BACKGROUND = "getComputedStyle(document.body).backgroundColor"


@pytest.mark.slow
def test_the_page(daemon, log, watcher, tmp_path):
    daemon.configure(paths=["logs/*.log"], rules=[{"name": "<b>alarm</b>", "match": "ALARM"}])
    log.with_name("<img src=x>" + "long" * 40 + ".log").touch()
    watcher.listen({"address": ANY_PORT, "token": "sesame"})
    daemon.start()
    line = f"naïve 🙂 {MARKUP} ".encode() + b"\xff ALARM " + b"x" * 300
    append(log, line + b"\n")
    daemon.wait_for(1)
    policy = watcher.get("/", Authorization="Bearer sesame").headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none';") and "unsafe" not in policy

    host = "%s:%d" % watcher.address
    with Browser(tmp_path / "profile") as browser:
        browser.emulate(1280, 800, "light")
        browser.call("Page.navigate", url=f"http://anyone:sesame@{host}/")
        browser.wait_for("#verdict", "Healthy")
        assert browser.texts("#alerts pre") == [line.decode(errors="replace")]
        assert browser.texts("#alerts mark") == ["ALARM"]
        assert browser.texts("#rules .dot")[0] == "<b>alarm</b>"
        assert browser.texts("#rules rect title")[0].startswith("1 alert, ")
        assert browser.texts("main script, main img, main b") == []
        assert browser.evaluate("window.ran") is None

        append(log, b"ALARM again\n")
        browser.wait_for("#alerts pre", "ALARM again")

        light = browser.evaluate(BACKGROUND)
        browser.emulate(360, 740, "dark")
        assert browser.evaluate(BACKGROUND) != light
        assert browser.evaluate("document.documentElement.scrollWidth") <= 360

        assert browser.heard("Runtime.exceptionThrown") == []
        assert [said for said in browser.heard("Log.entryAdded") if said["entry"]["source"] == "security"] == []
        urls = [sent["request"]["url"] for sent in browser.heard("Network.requestWillBeSent")]
        assert all(url.startswith("data:") or f"{host}/" in url for url in urls)

        daemon.stop()
        browser.wait_for("#verdict", "No answer")
