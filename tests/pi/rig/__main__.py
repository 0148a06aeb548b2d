"""Runs a command in this checkout on an emulated Raspberry Pi 3, under Debian's kernel and systemd.

    python -m tests.pi.rig python3 -m pytest tests/pi

docs/raspberry-pi.md says what it needs, and what is real in it.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from .image import Image

END = "The command ended with"  # see root/etc/systemd/system/command.service
MOST_SECONDS = 1800
KERNEL_OPTIONS = [
    "console=ttyAMA0 loglevel=3 panic=-1 cryptomgr.notests",
    "iomem=relaxed",  # the tests read the GPIO and PWM registers
    "pinctrl_bcm2835.persist_gpio_outputs=1",  # as on Raspberry Pi OS
    "systemd.unit=command.service systemd.show_status=0 systemd.firstboot=0",
]
# EEPROMs stand in for the registers of a BD65B60 on each bus, a PCA9685 and an MCP4725.
EEPROMS = [(0, 0x64), (1, 0x64), (1, 0x40), (1, 0x62)]


def start(image, initramfs):
    words = [*image.tool("qemu-system-aarch64"), "-M", "raspi3b", "-nic", "none", "-no-reboot"]
    words += ["-display", "none", "-monitor", "none", "-serial", "stdio"]
    # An instruction takes a nanosecond and idle time is skipped, however busy this machine is.
    words += ["-icount", "shift=0,sleep=off"]
    words += ["-kernel", image.kernel, "-dtb", image.tree, "-initrd", initramfs]
    words += ["-append", " ".join(KERNEL_OPTIONS)]
    for bus, address in EEPROMS:
        words += ["-device", f"at24c-eeprom,bus=i2c-bus.{bus},address={address},rom-size=256"]
    return subprocess.Popen(
        words,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
        errors="replace",
        env={**os.environ, "QEMU_MODULE_DIR": str(image.libraries / "qemu")},
    )


def main(command):
    if not command:
        return __doc__
    if platform.machine() != "x86_64" or not shutil.which("apt-get") or os.geteuid():
        return "The emulated Pi needs root on an amd64 Debian; a container will do."
    if not shutil.which("cpio"):
        return "The emulated Pi needs cpio: apt-get install cpio"
    cache = os.environ.get("PI_CACHE") or Path.home() / ".cache/rohm-backlight-pi"
    image = Image(Path(cache).resolve())
    with tempfile.TemporaryDirectory() as folder:
        qemu = start(image, image.initramfs(Path(folder), command))
        limit = threading.Timer(MOST_SECONDS, qemu.kill)
        limit.start()
        try:
            for line in qemu.stdout:
                if END in line:
                    return int(line.split()[-1])
                print(line.rstrip(), flush=True)
            return "The emulated Pi stopped early, or ran out of time."
        finally:
            limit.cancel()
            qemu.kill()
            qemu.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
