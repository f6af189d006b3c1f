"""The services of docker-compose.yml, as local processes that run its very commands."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from tests.support.running.processes import ROOT, Installation, free_port, stop, until
from tests.support.running.tools import needed

SECRETS = {"ESCAPEMENT_SECRET_KEY": "only-for-tests", "POSTGRES_PASSWORD": "onlyfortests"}


def compose_config(variables):
    program = needed(shutil.which("docker-compose"), "docker-compose is not installed.")
    env = {"PATH": os.environ["PATH"], **variables}
    with tempfile.TemporaryDirectory() as folder:  # away from any .env
        shutil.copy(ROOT / "docker-compose.yml", folder)
        return subprocess.run(
            [program, "config"], env=env, cwd=folder, capture_output=True, text=True
        )


def postgres_programs():
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    return Path(needed(found[0], "PostgreSQL's server programs are not installed.")).parent


class Stack(Installation):
    """Only addresses and folders differ from the file: each is this test's own."""

    def __init__(self, folder):
        needed(shutil.which("redis-server"), "redis-server is not installed.")
        self.services = yaml.safe_load(compose_config(SECRETS).stdout)["services"]
        self.ports = {"postgres": free_port(), "redis": free_port()}
        variables = dict(self.services["web"]["environment"])
        for name, host, port in (("DATABASE_URL", "postgres", 5432), ("REDIS_URL", "redis", 6379)):
            assert f"{host}:{port}" in variables[name]
            variables[name] = variables[name].replace(
                f"{host}:{port}", f"127.0.0.1:{self.ports[host]}"
            )
        super().__init__(folder, **variables)
        self.env["GUNICORN_CMD_ARGS"] = f"--bind=127.0.0.1:{self.port}"
        self.env["PATH"] = os.pathsep.join(
            [str(Path(sys.executable).parent), os.environ["PATH"], str(postgres_programs())]
        )
        self.env |= {"PGPORT": str(self.ports["postgres"]), "HOME": str(self.folder)}
        self.cluster = Path(tempfile.mkdtemp(prefix="escapement-postgres-"))
        self.running = {}

    def up(self, *names, checked=True):
        """Starts them together, and waits for their own health checks."""
        for name in names:
            self.running[name] = (
                self._postgres() if name == "postgres" else self.start(self._command(name), name)
            )
        for name in names if checked else ():
            if name == "web":
                self.wait_until_ready(self.running[name], name)
            until(lambda name=name: self.is_healthy(name), f"{name} to be healthy", 90)

    def down(self, name):
        stop(self.running.pop(name))

    def is_healthy(self, name):
        assert self.running[name].poll() is None, self.log(name)
        kind, *test = self.services[name]["healthcheck"]["test"]
        test = [part.replace("$$", "$").replace(":8000/", f":{self.port}/") for part in test]
        if name == "redis":
            test[1:1] = ["-p", str(self.ports["redis"])]
        command = ["sh", "-c", *test] if kind == "CMD-SHELL" else test
        return subprocess.run(command, env=self.env, cwd=ROOT, capture_output=True).returncode == 0

    def _command(self, name):
        own = ["--bind", "127.0.0.1", "--port", str(self.ports["redis"]), "--dir", str(self.folder)]
        return self.services[name]["command"] + (own if name == "redis" else [])

    def _postgres(self):
        """What the image does on its first start. PostgreSQL will not run as root."""
        programs, named = postgres_programs(), self.services["postgres"]["environment"]
        user = {"user": "nobody", "extra_groups": []} if os.geteuid() == 0 else {}
        options = {"cwd": self.cluster, **user}
        data, password = self.cluster / "data", self.cluster / "password"
        if not data.exists():
            password.write_text(named["POSTGRES_PASSWORD"])
            for path in (self.cluster, password) if user else ():
                shutil.chown(path, "nobody")
            made = [
                programs / "initdb",
                "-D",
                data,
                "-U",
                named["POSTGRES_USER"],
                "--pwfile",
                password,
            ]
            made += ["--auth=scram-sha-256", "--encoding=UTF8", "--no-locale", "--no-sync"]
            subprocess.run(made, check=True, capture_output=True, **options)
            single = [programs / "postgres", "--single", "-D", data, "postgres"]
            statement = f"CREATE DATABASE {named['POSTGRES_DB']}\n".encode()
            subprocess.run(single, input=statement, check=True, capture_output=True, **options)
        command = [programs / "postgres", "-D", data, "-h", "127.0.0.1", "-k", ""]
        with (self.folder / "postgres.log").open("a") as log:
            return subprocess.Popen(
                [*command, "-p", str(self.ports["postgres"])], stdout=log, stderr=log, **options
            )

    def __exit__(self, *_):
        for name in sorted(self.running, key=lambda name: name in self.ports):
            self.down(name)
        shutil.rmtree(self.cluster)
