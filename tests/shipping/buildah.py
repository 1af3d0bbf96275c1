"""Build and run images with Debian's buildah, which needs no daemon, no registry and no overlay mounts."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.request import url2pathname

from tests.support import unavailable

SUITE = "bookworm"  # The release of Debian whose Python is 3.11.
BASE = "docker.io/library/python:3.11-slim"
# The first stage of debootstrap unpacks a minimal system. Its second would double the time, to configure
# what no step uses. Python is then laid out as in the real base: in /usr/local, with pip.
FINISH = """
rm -d /proc  # In a container, debootstrap makes it a link to itself.
for package in $(cat /debootstrap/base); do
    dpkg-deb --fsys-tarfile /var/cache/apt/archives/"$package"_*.deb | tar -x --keep-directory-symlink
done
cp /usr/share/base-passwd/passwd.master /etc/passwd
cp /usr/share/base-passwd/group.master /etc/group
rm -r /debootstrap /var/cache/apt /var/lib/apt /usr/share/{doc,locale,man}
python3.11 -m venv /usr/local
"""
# What a program mounts is then seen by it alone, and goes when it ends, even if it is killed.
OWN_MOUNTS = "unshare", "--mount", "--propagation=private"
CERTIFICATES = Path("/etc/ssl/certs/ca-certificates.crt")  # Debian's pip needs them, and the base has none.


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout.strip()


def debian_mirror():
    """The one in apt's sources, as a list. If it is empty, debootstrap takes its own."""
    wanted = "--no-release-info", "--format=$(REPO_URI)", f"Release: {SUITE}", "Component: main"
    return output("apt-get", "indextargets", *wanted).split()[:1]


def pip_settings():
    """This machine's, as pip ranks them: the environment, then the section of the command, then the rest."""
    listed = re.findall(r"^(\S+?)\.(\S+?)=(.*)", output(sys.executable, "-m", "pip", "config", "list"), re.M)
    return {
        name: " ".join(ast.literal_eval(value).split())
        for wanted in ("global", "install", ":env:")
        for section, name, value in listed
        if section == wanted and name not in ("user", "prefix", "target", "require-virtualenv")
    }


def local_paths(settings):
    """The certificates, constraints and wheels that they name. An index may link to files beside it."""
    for name, value in settings.items():
        for word in value.split():
            path = Path(url2pathname(word.removeprefix("file://")))
            if path.is_absolute() and path.exists() and name != "cache-dir":
                yield path.parent if name.endswith("index-url") else path


@contextmanager
def temporary_store():
    """A `Buildah` whose images are then removed. pytest would keep its own folder, of over a gigabyte."""
    if not (all(map(shutil.which, ["buildah", "debootstrap", "apt-get"])) and os.geteuid() == 0):
        unavailable("buildah, debootstrap and root are needed, on Debian")
    folder = Path(tempfile.mkdtemp(prefix="homog-image-")).resolve()
    try:
        yield Buildah(folder)
    finally:
        # Through a mount, removing the folder would remove this machine's own files.
        assert str(folder) not in Path("/proc/self/mountinfo").read_text()
        shutil.rmtree(folder)


class Buildah:
    """A store of images in `folder`."""

    def __init__(self, folder):
        self.folder = folder
        store = "--root", folder / "store", "--runroot", folder / "run"
        self.program = *OWN_MOUNTS, "buildah", "--storage-driver", "vfs", *store

    def __call__(self, *arguments):
        return output(*self.program, *arguments)

    def make_base(self):
        """Tag a minimal Debian with its own Python as the base, which only a registry could supply."""
        empty = self("from", "scratch")
        root = self("mount", empty)
        assert Path(root).is_relative_to(self.folder)
        options = "--foreign", "--variant=minbase", "--include=python3.11-venv"
        output(*OWN_MOUNTS, "debootstrap", *options, SUITE, root, *debian_mirror())
        # Inside the new root, no link can lead out of it.
        output("chroot", root, "bash", "-euo", "pipefail", "-c", FINISH, env={"PATH": "/usr/sbin:/usr/bin"})
        self("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", "--env", "LANG=C.UTF-8", empty)
        self("commit", "--quiet", "--rm", empty, BASE)

    def build(self, context):
        """A container of the image that the Dockerfile makes. pip's settings are mounted, not copied in."""
        settings, file = pip_settings(), self.folder / "pip.conf"
        file.write_text("[global]\n" + "".join(f"{name} = {value}\n" for name, value in settings.items()))
        paths = {CERTIFICATES, *local_paths(settings)}
        mounts = [f"{file}:/etc/pip.conf", *(f"{path}:{path}" for path in paths)]
        # Only Docker's format keeps the health check.
        options = "--isolation=chroot", "--format=docker", "--pull-never", "--tag=homog"
        self("build", *options, *(f"--volume={mount}:ro" for mount in mounts), context)
        return Container(self, "homog")


class Container:
    def __init__(self, buildah, image):
        self.buildah, self.name = buildah, buildah("from", "--pull-never", image)
        self.config = json.loads(buildah("inspect", "--type=image", image))["Docker"]["config"]

    def command(self, *words, volumes=(), **settings):
        """What runs `words` as the image's user, in its folder, with its environment and these settings."""
        options = [f"--env={name}={value}" for name, value in settings.items()]
        options += [f"--volume={outside}:{inside}:ro" for outside, inside in volumes]
        return [*self.buildah.program, "run", "--isolation=chroot", *options, self.name, "--", *words]
