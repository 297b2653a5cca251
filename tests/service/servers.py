"""A private Redis, PostgreSQL and nginx, on free loopback ports."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from uuid import uuid4

import psutil
import redis

from tests.service.harness import WINDOWS, eventually


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def postgres_programs():
    """The folder of `initdb`, which Debian keeps off the path."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return Path(found).resolve().parent if found else None


def connect(url):
    """To PostgreSQL. Its client is loaded only now, since Windows on ARM may have none."""
    import psycopg

    return psycopg.connect(url, autocommit=True)


def sql(url, statement):
    with connect(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def certificate(folder, name):
    """Makes a self-signed one for a host name, and returns the paths of it and of its key."""
    public, private = folder / f"{name}.crt", folder / f"{name}.key"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2"
    names = ["-subj", f"/CN={name}", "-addext", f"subjectAltName=DNS:{name}"]
    subprocess.run([*request.split(), *names, "-out", public, "-keyout", private], check=True, capture_output=True)
    return public, private


class Server:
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
            self._ask_to_stop()
            self.process.wait()
            self.process = None

    def _ask_to_stop(self):
        self.process.terminate()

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
        except Exception:  # each client has errors of its own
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


class SecureRedis(Redis):
    """It speaks TLS only, as `localhost`. Its `url` does not check that."""

    def __init__(self):
        super().__init__()
        self.certificate, self._key = certificate(self.folder, "localhost")

    @property
    def url(self):
        return f"rediss://localhost:{self.port}/0?ssl_cert_reqs=none"

    def command(self):
        files = ["--tls-cert-file", self.certificate, "--tls-key-file", self._key]
        return [*super().command(), "--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no", *files]


class Nginx(Server):
    """`locations` is what goes in its `server` block."""

    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")

    def __init__(self, locations):
        super().__init__()
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}\n"
            f"http {{ access_log off; {' '.join(f'{kind}_temp_path {kind};' for kind in kinds)}\n"
            f"server {{ listen 127.0.0.1:{self.port};\n{locations} }} }}"
        )
        self.folder.chmod(0o755)

    def command(self):
        return [self.program, "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port))


class Postgres(Server):
    def __init__(self):
        super().__init__()
        if not WINDOWS and os.geteuid() == 0:  # PostgreSQL refuses to run as root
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
        return connect(self.url)

    def _ask_to_stop(self):
        """Its fast shutdown, which does not wait for clients to leave."""
        stop = [postgres_programs() / "pg_ctl", "stop", "-D", "data", "--mode", "fast", "--no-wait"]
        subprocess.run(stop, cwd=self.folder, check=True, capture_output=True, **self.account)

    def new_database(self):
        """Returns the URL of an empty one. It is really a schema, which is hundreds of files fewer to make."""
        name = f"test_{uuid4().hex}"
        with self.connect() as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        return f"{self.url}?options=-csearch_path%3D{name}"
