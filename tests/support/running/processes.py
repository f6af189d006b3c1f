"""The product as its users run it: commands and servers in processes of their own."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[3]
DEMO = ROOT / "escapement" / "demo" / "seasons"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, what, seconds=30):
    """Gives the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


def stop(process):
    process.terminate()
    try:
        process.wait(15)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def kill(process):
    """It, and every process that it started, with no warning."""
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
    for one in family:
        with suppress(psutil.NoSuchProcess):
            one.kill()
    process.wait()


class Installation:
    """A data folder, and the commands and server that use it."""

    def __init__(self, folder, **variables):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        ours = (
            "ESCAPEMENT_",
            "DATABASE_URL",
            "REDIS_URL",
            "DJANGO_",
            "EMAIL_URL",
            "OIDC_",
            "PYTHONDONTWRITEBYTECODE",
        )
        self.env = {name: v for name, v in os.environ.items() if not name.startswith(ours)}
        self.env |= {"ESCAPEMENT_DATA_DIR": str(self.folder), **variables}
        self.env["PYTHONPATH"] = str(ROOT)  # for the tests' settings
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.server = None

    def run(self, *arguments, check=True):
        command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=240)
        assert not check or done.returncode == 0, done.stderr
        return done

    def token(self, user, role, stock):
        return self.run("issue_token", user, "--role", role, "--stock", stock).stdout.split()[-1]

    def start(self, command, name, cwd=ROOT):
        with (self.folder / f"{name}.log").open("a") as log:
            return subprocess.Popen(command, env=self.env, cwd=cwd, stdout=log, stderr=log)

    def log(self, name="serve"):
        return (self.folder / f"{name}.log").read_text()

    def serve(self, *options, root=ROOT):
        command = [sys.executable, root / "manage.py", "serve", "--port", str(self.port), *options]
        self.server = self.start(command, "serve", root)
        self.wait_until_ready(self.server, "serve")
        return self

    def wait_until_ready(self, process, name):
        def ready():
            assert process.poll() is None, self.log(name)
            try:
                return self.request("/healthz")[0] == 200
            except OSError:
                return False

        until(ready, "the server", 120)

    def password(self, user):
        return (self.folder / f"password-{user}").read_text()

    def request(self, path, token=None, body=None, method=None):
        """Gives the status and the JSON that came back."""
        headers = {"Content-Type": "application/json"}
        headers |= {"Authorization": f"Token {token}"} if token else {}
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, headers, method=method)
        try:
            with DIRECT.open(request, timeout=90) as response:
                return response.status, json.load(response)
        except urllib.error.HTTPError as refusal:
            with refusal:
                text = refusal.read().decode()
            return refusal.code, json.loads(text) if text.startswith("{") else text

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.server:
            stop(self.server)
