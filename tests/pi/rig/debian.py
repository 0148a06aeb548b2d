"""Unpacks Debian's packages into folders. Nothing is installed on this machine."""

import os
import re
import shutil
import subprocess
import sys

SUITE = "trixie"  # the first whose QEMU has the Pi's I2C controller
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def sh(*command, **options):
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done.stdout


def once(folder, recipe, make):
    """Fill `folder`, unless an earlier run has done so by the same recipe."""
    stamp = folder / ".recipe"
    if not (stamp.exists() and stamp.read_text() == repr(recipe)):
        print(f"Making {folder}", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        make(folder)
        stamp.write_text(repr(recipe))
    return folder


def mirror():
    """The setting PI_MIRROR, or else the mirror that this machine's apt uses."""
    if chosen := os.environ.get("PI_MIRROR"):
        return chosen
    known = sh("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split()
    return known[0] if known else sys.exit("Run apt-get update, or name a mirror in PI_MIRROR.")


class Apt:
    """apt for one architecture, with a state of its own."""

    def __init__(self, cache, architecture):
        self._home = home = cache / f"apt-{architecture}"
        settings = {
            "APT::Architecture": architecture,
            "APT::Architectures": architecture,
            "APT::Sandbox::User": "root",
            "Dir::State::lists": home / "lists",
            "Dir::State::status": home / "status",
            "Dir::Cache": home,
            "Dir::Etc::sourcelist": home / "sources.list",
            "Dir::Etc::sourceparts": "-",
        }
        self._options = [f"-o{name}={value}" for name, value in settings.items()]
        self._updated = False

    def dependencies(self, name):
        return re.findall(r"Depends: (\S+)", self._run("apt-cache", "depends", name))

    def unpack(self, root, names, *, alone=False):
        """Unpack these packages and, unless `alone`, all that they need."""
        if not alone:
            plan = self._run("apt-get", "-s", "--no-install-recommends", "install", *names)
            names = re.findall(r"^Inst (\S+)", plan, re.M)
        self._run("apt-get", "download", *names, cwd=root)
        for package in root.glob("*.deb"):
            sh("dpkg", "-x", package, root)
            package.unlink()
        for name in "bin", "sbin", "lib", "lib64":
            if not os.path.lexists(root / name):
                (root / name).symlink_to(f"usr/{name}")
        for name in "tmp", "dev", "proc", "sys", "run":
            (root / name).mkdir(exist_ok=True)

    def _run(self, program, *words, **options):
        if not self._updated:
            (self._home / "lists/partial").mkdir(parents=True, exist_ok=True)
            (self._home / "status").touch()
            source = f"deb [signed-by={KEYRING}] {mirror()} {SUITE} main\n"
            (self._home / "sources.list").write_text(source)
            sh("apt-get", *self._options, "update")
            self._updated = True
        return sh(program, *self._options, *words, **options)
