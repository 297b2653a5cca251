"""A private Redis and a private PostgreSQL, on free loopback ports."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path
from uuid import uuid4

import psutil
import psycopg
import redis

from tests.service.harness import eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def postgres_programs():
    """The folder of `initdb`, which Debian keeps off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


class Server:
    stop_signal = signal.SIGTERM

    def __init__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="leansteel-"))
        self.process = None
        self.account = {}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        if self.process is None:
            with (self.folder / "log").open("ab") as log:
                self.process = psutil.Popen(self.command(), cwd=self.folder, stdout=log, stderr=log, **self.account)
            eventually(self._answers, f"{type(self).__name__} to start")

    def stop(self):
        if self.process is not None:
            self.thaw()
            self.process.send_signal(self.stop_signal)
            self.process.wait()
            self.process = None

    def freeze(self):
        """Connections stay open, and nothing answers."""
        self.process.suspend()
        for child in self.process.children():
            child.suspend()

    def thaw(self):
        if self.process.status() == psutil.STATUS_STOPPED:
            for child in self.process.children():
                child.resume()
            self.process.resume()

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        try:
            self.connect().close()
        except (redis.ConnectionError, psycopg.OperationalError):
            return False
        return True


class Redis(Server):
    """It keeps nothing on disk, so a restart empties it."""

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--appendonly", "no"]

    def connect(self):
        client = redis.Redis.from_url(self.url)
        client.ping()
        return client


class Postgres(Server):
    stop_signal = signal.SIGINT  # its fast shutdown, which does not wait for clients to leave

    def __init__(self):
        super().__init__()
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            self.account = {"user": "nobody"}
            shutil.chown(self.folder, "nobody")
        initdb = [postgres_programs() / "initdb", "-D", "data", "-U", "leansteel", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*initdb, "--no-locale", "-N"], cwd=self.folder, check=True, capture_output=True, **self.account)

    def command(self):
        return [postgres_programs() / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]

    @property
    def url(self):
        return f"postgresql://leansteel@127.0.0.1:{self.port}/postgres"

    def connect(self):
        return psycopg.connect(self.url, autocommit=True)

    def new_database(self):
        """Returns the URL of an empty one. It is really a schema, which is hundreds of files fewer to make."""
        name = f"test_{uuid4().hex}"
        with self.connect() as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        return f"{self.url}?options=-csearch_path%3D{name}"
