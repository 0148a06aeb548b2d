"""The PWM channels in sysfs. An export belongs to no process, and outlives its maker."""

from __future__ import annotations

import contextlib
import os
import time
from dataclasses import dataclass
from pathlib import Path

SYSFS = Path("/sys/class/pwm")
PROC = Path("/proc")


@dataclass(frozen=True)
class Export:
    """Equal only to itself: the kernel gives each new export a new inode."""

    path: str
    inode: int
    period: int  # in nanoseconds

    def is_open(self) -> bool:
        """Whether a process that this user can see has one of its files open."""
        for link in PROC.glob("[0-9]*/fd"):
            with contextlib.suppress(OSError):  # another user's, or it has ended
                if any(os.path.dirname(_target(each)) == self.path for each in link.iterdir()):
                    return True
        return False

    def remove(self) -> None:
        """Leave the pin low, and give the channel back. Unexporting alone would not stop it."""
        folder = Path(self.path)
        if (folder / "polarity").read_text().strip() != "normal":  # how a Pi 5 makes 100 %
            (folder / "enable").write_text("0")
            (folder / "polarity").write_text("normal")
        (folder / "duty_cycle").write_text("0")
        (folder / "enable").write_text("1")
        time.sleep(2 * self.period / 1e9)  # a new duty begins with the next period
        (folder / "enable").write_text("0")
        (folder.parent / "unexport").write_text(folder.name.removeprefix("pwm"))


def exports() -> set[Export]:
    found = set()
    for folder in SYSFS.glob("pwmchip*/pwm[0-9]*"):
        with contextlib.suppress(OSError):  # it has just gone
            period = int((folder / "period").read_text())
            found.add(Export(str(folder.resolve()), folder.stat().st_ino, period))
    return found


def made_since(before: set[Export], hertz: int) -> Export | None:
    """The one new export of that frequency. None for software PWM, or if there is any doubt."""
    old = {each.inode for each in before}
    new = [e for e in exports() if e.inode not in old and abs(e.period - 1e9 / hertz) <= 1]
    return new[0] if len(new) == 1 else None


def _target(link: Path) -> str:
    try:
        return os.readlink(link)
    except OSError:  # closed since
        return ""
