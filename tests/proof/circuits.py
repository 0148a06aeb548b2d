"""Every chip, mode, platform and frequency that the proof covers, and those that are refused.

The figures here come from the datasheets and from the simulated wires, never from the drivers.
"""

from collections import namedtuple
from functools import cache

from rohm_backlight_sim import PLATFORMS, Bench, Board

# `hz` is the chip's range of PWM frequencies, and `pulse` its shortest pulse and pause in seconds.
Mode = namedtuple("Mode", "chip hz pulse options")


def modes(chip, hz, pulse, **named):
    return {f"{chip}-{name}": Mode(chip, hz, pulse, options) for name, options in named.items()}


def inverted(*names, **options):
    return {"inverted": names, **options}


ADIM = {
    **{f"adim_{source}": {"adim": source} for source in ("pwm", "analog")},
    "adim_dac": {"adim": "dac", "adim_bits": 8},
    "adim_dac10": {"adim": "dac", "adim_bits": 10},
    "adim_mcp4725": {"adim": "analog", "adim_bits": 12},
}
LEDEN = {"leden1": True, "leden2": True, "channels": 1}  # so that both are high
PULSES = {"pwm": True, "reset": True}
MODES = {
    **modes("BD65B60", None, 0, plain={}, reset={"reset": True}, cabc={"cabc": True}),
    **modes("BD65B60", (100, 100_000), 5e-6, pulses=PULSES),
    **modes("BD65B60", (100, 20_000), 5e-6, inverted=inverted("pwm", "reset", **PULSES)),
    **modes("BD65B60", (20_000, 100_000), 5e-6, filtered={"pwm": True, "filtered": True}),
    **modes("BD6581", (100, 10_000), 50e-6, plain={"pwmpow": True}),
    **modes("BD6581", (100, 1000), 50e-6, pwmpow={"dim": "pwmpow", "failsel": True, "latch": True}),
    **modes("BD6581", (100, 1000), 50e-6, inverted=inverted("rstb", "pwmdrv")),
    **modes("BD81A74", (100, 20_000), 1e-6, plain=LEDEN, sync={"sync": "pwm", **LEDEN}),
    **modes("BD81A74", (100, 20_000), 1e-6, inverted=inverted("en", "pwm", "fail2", **LEDEN)),
    **modes("BD83A44", (100, 25_000), 0.5e-6, plain={}, sync={"sync": "pwm"}, **ADIM),
    **modes("BD83A44", (100, 25_000), 0.5e-6, spread={"sync": "pin", "spread_spectrum": True}),
    **modes("BD83A44", (100, 25_000), 0.5e-6, inverted=inverted("en", "pwm", "fail")),
    # Its datasheet states no shortest pulse: 10 us is our own figure.
    **modes("BD9486", (90, 2000), 10e-6, plain={}, fixed_adim={"adim_volts": 2.0}, **ADIM),
    **modes("BD9486", (90, 2000), 10e-6, discharge={"c_reg50": 1e-6, "adim": "analog"}),
    **modes("BD9486", None, 0, tied={"pwm": False}, tied_adim={"pwm": False, "adim": "analog"}),
}
FASTEST = {"blinka-software": 10_000, "pca9685": 1526}  # the others outrun every chip
ROUNDING = {platform: Board(platform).pwm("pwm", 200).rounding for platform in PLATFORMS}
# Their 100 % has a one-tick pause, is refused, or is reached through a cut pulse.
GAPPED = [p for p in PLATFORMS if ROUNDING[p] in ("esp32-gap", "samd", "mimxrt", "pi5")]

# A divider turns these into frequencies past a chip's limit. Beside each is the next one inside.
NEAREST = {("pca9685", 90): 91, ("pca9685", 1000): 872, ("circuitpython-rp2350", 2000): 1927}

OUTSIDE = "Hz is outside"  # the platform's frequency is not one that the pin takes
SOFTWARE = "SYNC needs hardware PWM"
NO_DUTY = "has no legal duty"  # no room for a pulse and a pause, and the platform has no 100 %
NO_LOW = "cannot be Inverted"  # behind an inverter, that would be no steady low
# Mode, platform and frequency (None for all), and words from the error.
REFUSED = {
    ("BD6581-pwmpow", "pca9685", 1000): OUTSIDE,
    ("BD9486-plain", "circuitpython-rp2350", 2000): OUTSIDE,
    **{(m, "pca9685", 90): OUTSIDE for m in MODES if m.startswith("BD9486") and MODES[m].hz},
    **{("BD65B60-filtered", platform, None): OUTSIDE for platform in FASTEST},
    **{(mode, "pca9685", None): OUTSIDE for mode in ("BD81A74-sync", "BD83A44-sync")},
    **{(mode, "blinka-software", None): SOFTWARE for mode in ("BD81A74-sync", "BD83A44-sync")},
    **{(m, platform, None): NO_LOW for m in MODES if "inverted" in m for platform in GAPPED},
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
    duty = 0
    while not pwm.wire.level:
        duty += 1
        pwm.overwrite(duty)
    return max(pwm.wire.level, 1 / 65535)


def grain(platform, hz):
    """The finest duty that a driver can count on, on every board of the platform."""
    assumed = {
        "esp32": max(1 / 8192, 2 * hz / 40e6),  # 13 bits, and a power of two of a 40 MHz clock
        "linux": hz / 10e6,  # a 10 MHz clock
        "samd": max(1 / 256, hz / 8e6),  # 8 bits, or two ticks of 16 MHz
    }
    kin = {"esp32-gap": "esp32", "pi": "linux", "pi5": "linux", "mimxrt": "samd"}
    return max(tick(platform, hz), assumed.get(kin.get(ROUNDING[platform], ROUNDING[platform]), 0))


class Circuit:
    """A mode on a platform at a frequency, and what they force on a driver.

    tick, adim_tick  a step of the dimming PWM and of ADIM's source, as shares of their range
    pause            the share of full light between the longest legal pulse and steady on
    adim_step, step  the finest step of light that ADIM, and the dimmer as a whole, surely has
    pwms             the frequency of each PWM, by the pin's name
    """

    def __init__(self, name, platform, hz):
        self.name, self.platform, self.hz = name, platform, hz
        self.chip, _, self.pulse, self.options = MODES[name]
        self.gapped = bool(hz) and platform in GAPPED
        self.fastest = FASTEST.get(platform, 5_000_000)
        self.dims_on = self.options.get("dim", "pwmdrv" if self.chip == "BD6581" else "pwm")
        self.pwms = {self.dims_on: hz} if hz else {}
        if self.options.get("sync") == "pwm":
            self.pwms["sync"] = 300_000
        self.tick = tick(platform, hz) if hz else 0
        duty = grain(platform, hz) if hz else 0
        # The read-back is in whole hertz, and the real frequency up to 3 % off the one asked for.
        fastest = (hz or 0) * (1.11 if platform == "pca9685" else 1.03) + 1
        self.pause = min(self.pulse * fastest + 3 * duty + 2 / 65535, 1) if hz else 0
        self.adim_tick = self.adim_step = 0
        if "adim" in self.options:
            self._add_adim()
        self.step = max(duty + 1 / 65535, self.adim_step) + (self.chip == "BD65B60") / 256
        self.coarseness = 3 * self.step
        # With no room for a pulse and a pause, or with PWM tied high, there is only full light.
        self.dims = self.pause < 0.45 and name != "BD9486-tied"

    def _add_adim(self):
        if self.options["adim"] == "pwm":
            hz = self.pwms["adim"] = min(10_000, self.fastest)
            self.adim_tick, step = tick(self.platform, hz), grain(self.platform, hz)
        else:
            self.adim_tick = step = 1 / (2 ** self.options.get("adim_bits", 16) - 1)
        # The source's full scale over ADIM's.
        self.adim_step = (step + 1 / 65535) * 3.3 / {"BD83A44": 1.089, "BD9486": 3.0}[self.chip]

    def __repr__(self):
        return f"{self.name}-{self.platform}-{self.hz}"

    def bench(self, **options):
        """The wires and the model, with no driver yet."""
        sync = (
            {"sync_frequency": min(self.pwms["sync"], self.fastest)} if "sync" in self.pwms else {}
        )
        options = {"frequency": self.hz, "history": 0, **sync, **self.options, **options}
        bench = Bench(self.chip, platform=self.platform, driver=False, **options)
        if self.platform.startswith("blinka") and "inverted" in options:
            # Blinka's first switch to output passes through low, which no driver can help.
            for name in {"en", "rstb", "reset"}.intersection(options["inverted"]):
                getattr(bench, name).switch_to_output(True)
            bench.clock.advance(1)
            bench.violations.clear()
        return bench

    def tolerance(self, bench):
        """How far `current_ma` may be from the model's, as a share of it.

        A wire is off by a tick of rounding and by one tick of full scale, which platforms put
        at their top count or one past it, and by one count of the 16-bit value.
        """
        share = 1e-9
        if self.tick:
            share += (2 * self.tick + 1 / 65535) / bench.wires[self.dims_on].level
        if self.adim_tick:
            share += (2 * self.adim_tick + 1 / 65535) / bench.wires["adim"].level
        return share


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


CIRCUITS = {name: [each for p in PLATFORMS for each in circuits(name, p)] for name in MODES}
