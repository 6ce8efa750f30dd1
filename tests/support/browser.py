"""Headless Chromium, driven through its DevTools pipe."""

import base64
import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from itertools import count

from support.waiting import wait_until

_FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--mute-audio", "--remote-debugging-pipe"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# Chromium reads descriptor 3 and writes descriptor 4.
_LAUNCH = "import os, sys; os.dup2(0, 3); os.dup2(1, 4); os.dup2(2, 1); os.execv(sys.argv[1], sys.argv[1:])"


class Browser:
    def __init__(self, process):
        self._process = process
        self._ids = count(1)
        self._buffer = b""
        self.events = []

    def call(self, method, session=None, **parameters):
        request = {"id": next(self._ids), "method": method, "params": parameters}
        self._process.stdin.write(json.dumps(request | ({"sessionId": session} if session else {})).encode() + b"\0")
        self._process.stdin.flush()
        while (message := self._read()).get("id") != request["id"]:
            self.events.append(message)
        assert "error" not in message, message
        return message["result"]

    @contextmanager
    def tab(self, url, before="", size=(1000, 700), ignoring_policy=False):
        """`before` is a script that runs ahead of the page's own. An uncaught error in the page fails the test."""
        target = self.call("Target.createTarget", url="about:blank")
        tab = Tab(self, self.call("Target.attachToTarget", flatten=True, **target)["sessionId"])
        try:
            for domain in ("Page", "Runtime", "Network"):
                tab.call(f"{domain}.enable")
            tab.resize(*size)
            tab.call("Page.setBypassCSP", enabled=ignoring_policy)
            tab.call("Page.addScriptToEvaluateOnNewDocument", source=before)
            tab.call("Page.navigate", url=url)
            yield tab
            assert not tab.events("Runtime.exceptionThrown")
        finally:
            self.call("Target.closeTarget", **target)

    def _read(self):
        while b"\0" not in self._buffer:
            data = self._process.stdout.read1()
            assert data, "Chromium has gone"
            self._buffer += data
        message, _, self._buffer = self._buffer.partition(b"\0")
        return json.loads(message)


class Tab:
    def __init__(self, browser, session):
        self._browser = browser
        self._session = session

    def call(self, method, **parameters):
        return self._browser.call(method, self._session, **parameters)

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, expression):
        return wait_until(lambda: self.value(expression))

    def wait_for_score(self):
        self.wait_for("!!document.querySelector('.ictus-overlay')")

    def text(self, part):
        return self.value(f"document.querySelector('.ictus-{part}')?.textContent")

    def marked(self, kind="current"):
        return self.value(f"[...document.querySelectorAll('.ictus-{kind}')].map((mark) => mark.dataset.symbol)")

    def box(self, selector):
        return self.value(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")

    def click(self, selector):
        box = self.box(selector)
        point = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **point)

    def choose(self, part, text):
        self.value(f"""{{
            const list = document.querySelector('.ictus-{part}');
            list.selectedIndex = [...list.options].findIndex((option) => option.text.startsWith({text!r}));
            list.dispatchEvent(new Event('change'));
        }}""")

    def resize(self, width, height):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def events(self, method):
        self.value("0")
        mine = (event for event in self._browser.events if event.get("sessionId") == self._session)
        return [event["params"] for event in mine if event.get("method") == method]

    def requested(self):
        urls = (event["request"]["url"] for event in self.events("Network.requestWillBeSent"))
        return [url for url in urls if not url.startswith("data:")]

    def screenshot(self, path):
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))


@contextmanager
def chromium(profile):
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [sys.executable, "-c", _LAUNCH, shutil.which("chromium"), *_FLAGS, *as_root, f"--user-data-dir={profile}"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()
