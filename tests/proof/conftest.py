"""Every chip, mode, platform and frequency that the proof covers, and those that are refused.

The figures here come from the datasheets and from the simulated wires, never from the drivers.
With SOAK_STEPS set, the state machine plays that many steps and every sweep takes every level.
"""

import os
import warnings
from collections import namedtuple
from functools import cache

import pytest

from rohm_backlight_sim import PLATFORMS, Bench, Board

# `hz` is the chip's range of PWM frequencies, and `pulse` its shortest pulse and pause in seconds.
Mode = namedtuple("Mode", "chip hz pulse options")


def modes(chip, hz, pulse, **named):
    return {f"{chip}-{name}": Mode(chip, hz, pulse, options) for name, options in named.items()}


ADIM = {f"adim_{source}": {"adim": source} for source in ("pwm", "analog", "dac")}
LEDEN = {"leden1": True, "leden2": True, "channels": 1}  # so that both are high
MODES = {
    **modes("BD65B60", None, 0, plain={}, reset={"reset": True}),
    **modes("BD65B60", (100, 100_000), 5e-6, pulses={"pwm": True, "reset": True}),
    **modes("BD65B60", (20_000, 100_000), 5e-6, filtered={"pwm": True, "filtered": True}),
    **modes("BD6581", (100, 10_000), 50e-6, plain={"pwmpow": True}),
    **modes("BD6581", (100, 1000), 50e-6, pwmpow={"dim": "pwmpow", "failsel": True, "latch": True}),
    **modes("BD81A74", (100, 20_000), 1e-6, plain=LEDEN, sync={"sync": "pwm", **LEDEN}),
    **modes("BD83A44", (100, 25_000), 0.5e-6, plain={}, sync={"sync": "pwm"}, **ADIM),
    **modes("BD83A44", (100, 25_000), 0.5e-6, spread={"sync": "pin", "spread_spectrum": True}),
    # Its datasheet states no shortest pulse: 10 us is our own figure.
    **modes("BD9486", (90, 2000), 10e-6, plain={}, **ADIM),
    **modes("BD9486", (90, 2000), 10e-6, discharge={"c_reg50": 1e-6, "adim": "analog"}),
}
FASTEST = {"blinka-software": 10_000, "pca9685": 1526}  # the others outrun every chip
GAPPED = ("circuitpython-esp32", "micropython-1.25-esp32")  # their 100 % has a one-tick pause

# The PCA9685's prescaler turns 90 Hz into 89.8 and 1000 Hz into 1017. These are the next inside.
NEAREST = {("pca9685", 90): 91, ("pca9685", 1000): 872}

OUTSIDE = "Hz is outside"  # the platform's frequency is not one that the pin takes
SOFTWARE = "SYNC needs hardware PWM"
NO_DUTY = "has no legal duty"  # no room for a pulse and a pause, and the platform has no 100 %
# Mode, platform and frequency (None for all), and words from the error.
REFUSED = {
    ("BD6581-pwmpow", "pca9685", 1000): OUTSIDE,
    **{(mode, "pca9685", 90): OUTSIDE for mode in MODES if mode.startswith("BD9486")},
    **{("BD65B60-filtered", platform, None): OUTSIDE for platform in FASTEST},
    **{(mode, "pca9685", None): OUTSIDE for mode in ("BD81A74-sync", "BD83A44-sync")},
    **{(mode, "blinka-software", None): SOFTWARE for mode in ("BD81A74-sync", "BD83A44-sync")},
    **{
        (mode, platform, hz): NO_DUTY
        for mode, hz in (
            ("BD65B60-pulses", 100_000),
            ("BD65B60-filtered", 100_000),
            ("BD6581-plain", 10_000),
        )
        for platform in GAPPED
    },
}


@cache
def tick(platform, hz):
    """The share of a period that is one step of this PWM, found by trying duties."""
    pwm = Board(platform).pwm("pwm", hz)
    write = getattr(pwm, "duty_u16", lambda duty: setattr(pwm, "duty_cycle", duty))
    duty = 0
    while not pwm.wire.level:
        duty += 1
        write(duty)
    return max(pwm.wire.level, 1 / 65535)


class Circuit:
    """A mode on a platform at a frequency."""

    def __init__(self, name, platform, hz):
        self.name, self.platform, self.hz = name, platform, hz
        self.chip, _, self.pulse, self.options = MODES[name]
        self.gapped = platform in GAPPED
        self.dims_on = self.options.get("dim", "pwmdrv" if self.chip == "BD6581" else "pwm")
        self.tick = tick(platform, hz) if hz else 0
        self.adim_tick = {
            None: 0,
            "pwm": tick(platform, min(10_000, FASTEST.get(platform, 10_000))),
            "analog": 1 / 65535,
            "dac": 1 / 255,
        }[self.options.get("adim")]

    def __repr__(self):
        return f"{self.name}-{self.platform}-{self.hz}"

    def bench(self, **options):
        """The wires and the model, with no driver yet."""
        options = {"frequency": self.hz, "history": 0, **self.options, **options}
        return Bench(self.chip, platform=self.platform, driver=False, **options)

    def tolerance(self, bench):
        """How far `current_ma` may be from the model's, as a share of it.

        A wire is off by half a tick of rounding and by one tick of full scale, which platforms
        put at their top count or one past it, and by one count of the 16-bit value.
        """
        steps = (self.dims_on, self.tick), ("adim", self.adim_tick)
        return 1e-9 + sum(
            (1.5 * step + 1 / 65535) / bench.wires[name].level for name, step in steps if step
        )


class Gremlin:
    """Sits on a bench's wires and clock, counts the writes, and brings one mishap about.

    A trouble is a mishap and the number of the moment at which it comes. There is a moment before
    and after each write and transfer, and at each use of the clock. A mishap is an exception to
    raise, a kind of NACK, or a number of seconds that pass.
    """

    def __init__(self, bench):
        self.bench = bench
        self.writes = 0
        self.struck = False
        self.arm(None)
        bench.board.before_write = self.before_write
        bench.board.after_write = lambda name: self.moment()
        bench.arguments["clock"] = self

    def arm(self, trouble):
        self.mishap, self.left = trouble or (None, -1)
        self.raised = None

    def ticks_ms(self):
        self.moment()
        return self.bench.clock.ticks_ms()

    def sleep_us(self, us):
        self.moment()
        self.bench.clock.sleep_us(us)

    def before_write(self, name):
        self.writes += 1
        self.moment(name)

    def moment(self, coming=None):
        self.left -= 1
        mishap = self.mishap
        if self.left >= 0 or mishap is None:
            return
        if isinstance(mishap, str) and coming != "i2c":
            return
        self.mishap, self.struck = None, True
        if isinstance(mishap, str):
            self.bench.i2c.nack(after=1 if mishap == "data nack" else None)
            return
        if isinstance(mishap, type):
            self.raised = mishap(5)
            raise self.raised
        # No firmware can lower the BD81A74's LEDEN in time while it is kept from running.
        wires = self.bench.wires
        leden = any(wires[name].level for name in ("leden1", "leden2") if name in wires)
        self.bench.clock.advance(min(mishap, 0.009) if leden and not wires["en"].level else mishap)


def circuits(name, platform):
    """At the lowest, a middle and the highest frequency that the chip and the platform share."""
    if (name, platform, None) in REFUSED:
        return []
    if MODES[name].hz is None:
        return [Circuit(name, platform, None)]
    low, high = MODES[name].hz
    high = min(high, FASTEST.get(platform, high))
    shared = [NEAREST.get((platform, hz), hz) for hz in (low, round((low * high) ** 0.5), high)]
    return [Circuit(name, platform, hz) for hz in shared if (name, platform, hz) not in REFUSED]


FAMILIES = {f"{name}-{p}": circuits(name, p) for name in MODES for p in PLATFORMS[:8]}
FAMILIES = {name: family for name, family in FAMILIES.items() if family}


@pytest.fixture(params=FAMILIES)
def family(request):
    """One mode on one platform, at each of its frequencies."""
    return FAMILIES[request.param]


@pytest.fixture(params=MODES)
def mode(request):
    """The family of one mode on one platform, for what does not depend on the rounding."""
    return FAMILIES[f"{request.param}-{PLATFORMS[0]}"]


@pytest.fixture(params=[each for family in FAMILIES.values() for each in family], ids=repr)
def circuit(request):
    return request.param


@pytest.fixture(params=REFUSED, ids=lambda key: "-".join(map(str, key)))
def refused(request):
    """A bench that the driver must refuse, and the reason that it must give."""
    name, platform, hz = request.param
    fastest = FASTEST.get(platform)
    extra = {"sync_frequency": fastest} if "sync" in MODES[name].options else {}
    return Circuit(name, platform, hz or fastest).bench(**extra), REFUSED[request.param]


@pytest.fixture
def gremlin_on():
    return Gremlin


@pytest.fixture
def soak_steps():
    """Each family's share of the soak; 0 in an ordinary run."""
    return -(-int(os.environ.get("SOAK_STEPS", 0)) // len(FAMILIES))


@pytest.fixture(autouse=True)
def _software_pwm_is_meant():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* is software PWM")
        yield


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    for what in "state machine steps", "levels swept":
        total = sum(dict(report.user_properties).get(what, 0) for report in reports)
        if total:
            terminalreporter.write_line(f"{what}: {total:,}")
