"""A small disk that really fills up. It is a tmpfs in a namespace of its own, which needs no privilege."""

import os
import shutil
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

MB = 2**20


class SmallDisk:
    """`path` leads to it from outside. A command that begins with `enter` finds it at `folder`."""

    def __init__(self, folder, holder):
        self.folder, self.path = folder, Path(f"/proc/{holder}/root{folder}")
        self.enter = ("nsenter", f"--target={holder}", "--user", "--mount", "--preserve-credentials", "--wd")

    @property
    def free(self):
        return shutil.disk_usage(self.path).free

    def fill(self, leaving=0):
        """As another program would."""
        with (self.path / "filler").open("ab", buffering=0) as filler, suppress(OSError):
            while self.free > leaving:
                filler.write(bytes(min(MB, self.free - leaving)))

    def empty(self):
        os.truncate(self.path / "filler", 0)


@contextmanager
def small_disk(parent, megabytes, **account):
    if shutil.which("unshare") is None:
        pytest.skip("Only Linux can make a private disk")
    folder = parent / "disk"
    folder.mkdir()
    # Only the disk's owner can create a file on it.
    script = f'mount -t tmpfs -o size={megabytes}m,mode=700 small "$0" && touch "$0/filler" && echo made && exec cat'
    command = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, folder]
    with subprocess.Popen(command, cwd=parent, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **account) as holder:
        if not holder.stdout.readline():
            pytest.skip("This system does not allow user namespaces")
        yield SmallDisk(folder, holder.pid)
