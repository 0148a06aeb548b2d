"""Builds what the emulated Pi boots: a kernel, a device tree and an initramfs in three layers."""

import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from .debian import SUITE, Apt, once, sh

CHECKOUT = Path(__file__).parents[3]
PYTHON = "python3.13"
SITE = f"usr/local/lib/{PYTHON}/dist-packages"
TOOLS = ["qemu-system-arm", "device-tree-compiler", PYTHON, "dash", "coreutils"]
COMPILER = ["gcc-14-aarch64-linux-gnu", "libc6-dev-arm64-cross"]
GUEST = ["python3", "busybox-static", "systemd", "udev"]
MODULES = ["pwm-bcm2835", "i2c-bcm2835", "i2c-dev"]
UNUSED = ["share/doc", "share/man", "share/locale", "lib/*/perl*", "lib/*/gconv", "lib/udev/*.d"]
BACK_END = "adafruit_blinka_raspberry_pi_pwm"  # has no wheel for the Pi


class Image:
    def __init__(self, cache):
        self._cache = cache
        self._host, self._guest = Apt(cache, "amd64"), Apt(cache, "arm64")
        self._tools = once(cache / "tools", [SUITE, TOOLS, COMPILER], self._make_tools)
        boot = once(cache / "boot", [SUITE, MODULES], self._make_boot)
        self.kernel, self.tree = boot / "vmlinuz", boot / "pi3.dtb"
        self.libraries = self._tools / "usr/lib/x86_64-linux-gnu"
        once(cache / "system", [SUITE, GUEST, UNUSED], self._make_system)
        once(cache / "wheels", (CHECKOUT / "setup.py").read_text(), self._make_wheels)

    def tool(self, name):
        """The command line of a program from the suite, with its own C library."""
        libraries = self._tools / "usr/lib/x86_64-linux-gnu"
        loader = libraries / "ld-linux-x86-64.so.2"
        return [loader, "--library-path", libraries, self._tools / "usr/bin" / name]

    def initramfs(self, folder, command):
        """One that holds the checkout as it is now, and runs `command` in it."""
        top = shutil.copytree(Path(__file__).with_name("root"), folder / "top")
        unwanted = shutil.ignore_patterns("__pycache__", "*.egg-info", "*.png", "rig")
        for name in "lib", "boards", "docs", "examples", "tests/pi":
            shutil.copytree(CHECKOUT / name, top / "checkout" / name, ignore=unwanted)
        shutil.copy(CHECKOUT / "pyproject.toml", top / "checkout")
        shutil.copytree(self._cache / "boot/modules", top / "modules")
        (top / SITE).mkdir(parents=True)
        (top / SITE / "checkout.pth").write_text("/checkout/lib\n")
        (top / "etc/command").write_text(shlex.join(command) + "\n")
        self._pack(top, top / "checkout/lib")
        layers = [self._cache / "system.cpio", self._cache / "wheels.cpio", folder / "top.cpio"]
        (folder / "initramfs").write_bytes(b"".join(layer.read_bytes() for layer in layers))
        return folder / "initramfs"

    def _pack(self, root, sources):
        """Compile the Python, which the guest would be slow to do, and write a layer."""
        options = ["-qq", "-s", root, "-p", "/", "--invalidation-mode=unchecked-hash"]
        sh(*self.tool(PYTHON), "-I", "-m", "compileall", *options, sources)
        sh("sh", "-c", f"find . | cpio -o -H newc -R 0:0 --quiet > ../{root.name}.cpio", cwd=root)

    def _make_tools(self, root):
        self._host.unpack(root, TOOLS + COMPILER)
        self._guest.unpack(root, [f"lib{PYTHON}-dev"], alone=True)

    def _make_boot(self, out):
        with tempfile.TemporaryDirectory() as folder:
            package = Path(folder)
            self._guest.unpack(package, self._guest.dependencies("linux-image-arm64"), alone=True)
            shutil.copy(next(package.glob("boot/vmlinuz-*")), out / "vmlinuz")
            shutil.copy(next(package.glob("usr/lib/**/bcm2837-rpi-3-b.dtb")), out / "pi3.dtb")
            (out / "modules").mkdir()
            for name in MODULES:
                shutil.copy(next(package.glob(f"usr/lib/modules/**/{name}.ko*")), out / "modules")
        self._edit_tree(out / "pi3.dtb")

    def _edit_tree(self, tree):
        def put(kind, *words):
            sh(*self.tool("fdtput"), "-p", f"-t{kind}", tree, *words)

        def phandle(group):
            return sh(*self.tool("fdtget"), tree, f"/soc/gpio@7e200000/{group}", "phandle").strip()

        # What dtoverlay=pwm-2chan does, and the numbers that Raspberry Pi OS gives the buses.
        put("u", "/soc/pwm@7e20c000", "pinctrl-0", phandle("pwm0-gpio18"), phandle("pwm1-gpio19"))
        put("s", "/aliases", "i2c0", "/soc/i2c@7e205000")
        put("s", "/aliases", "i2c1", "/soc/i2c@7e804000")
        # A Pi's firmware adds the revision. Without it Blinka has no pwmio.
        put("x", "/system", "linux,revision", "a02082")
        for node in "watchdog@7e100000", "usb@7e980000", "mmc@7e202000", "mmc@7e300000":
            put("s", f"/soc/{node}", "status", "disabled")
        sh(*self.tool("fdtput"), "-r", tree, "/soc/serial@7e201000/bluetooth")  # it is the console

    def _make_system(self, root):
        self._guest.unpack(root, GUEST)
        for pattern in UNUSED:
            for folder in root.glob(f"usr/{pattern}"):
                shutil.rmtree(folder)
        self._pack(root, root / "usr/lib" / PYTHON)

    def _make_wheels(self, root):
        """The dependencies and pytest, in the versions that pip picks here, but for the Pi."""
        pip, site = [sys.executable, "-m", "pip", "-q"], root / SITE
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            unwanted = shutil.ignore_patterns(".*", "build", "*.egg-info")
            project = shutil.copytree(CHECKOUT, folder / "project", ignore=unwanted)
            sh(*pip, "wheel", "-w", folder, f"{project}[pi]", "pytest")
            for wheel in folder.glob("*.whl"):
                package, version = wheel.name.split("-")[:2]
                pinned = ["--no-deps", f"{package}=={version}"]
                if package == BACK_END:
                    shutil.unpack_archive(wheel, site, "zip")
                    sh(*pip, "download", f"--no-binary={package}", "-d", folder, *pinned)
                    self._cross_compile(next(folder.glob("*.tar.gz")), site / package)
                elif "manylinux" in wheel.name:
                    tags = [f"--platform=manylinux{tag}_aarch64" for tag in ("2014", "_2_28")]
                    tags += [f"--python-version={PYTHON[6:]}", "--only-binary=:all:"]
                    sh(*pip, "install", "--no-compile", "--target", site, *tags, *pinned)
                elif package != "rohm_backlight":
                    shutil.unpack_archive(wheel, site, "zip")
        self._pack(root, site)

    def _cross_compile(self, archive, package):
        shutil.unpack_archive(archive, self._tools / "tmp")
        native = self._tools / "tmp" / archive.name.removesuffix(".tar.gz") / "src/native"
        sources = [path.relative_to(self._tools) for path in native.glob("*.c")]
        flags = ["-shared", "-fPIC", "-O2", "-std=c11", "-pthread", "-D_POSIX_C_SOURCE=200809L"]
        flags += [f"-I/usr/include/{PYTHON}", "-o", "tmp/_native.so"]
        sh("chroot", self._tools, "aarch64-linux-gnu-gcc-14", *flags, *sources)
        next(package.glob("_native*.so")).unlink()
        shutil.copy(self._tools / "tmp/_native.so", package)
