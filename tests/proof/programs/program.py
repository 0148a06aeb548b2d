"""A driver and its monitor on a bench, and what the test knows of their past."""

from rohm_backlight.monitor import FaultMonitor

from .gremlin import Gremlin, Interrupt
from .promises import RETRY

SETTINGS = {
    "BD65B60": {
        "channels": ((1,), (2,), (1, 2)),
        "ovp": (23.5, 28, 31),
        "current_limit": (1.7, 1.0),
        "switching_frequency": (600_000, 1_100_000),
        "feedback_voltage": (0.5, 0.4),
        "pulse_skip": ("all", "pulse_stop", "min_duty", "none"),
        "slew_rate": (1.0, 0.8, 0.6, 0.4),
        "slew_cycle": ((), (0.4, 1.0), (0.6, 0.8)),
        "short_protection": (False, True),
    },
    "BD81A74": {"channels": (1, 2, 3, 4)},
}
PROPERTIES = ("level", "brightness", "target", "enabled", "output")
PROPERTIES += ("limit", "minimum", "maximum", "curve")
LONGEST_WAIT_US = 1_000_000  # for a bus that is held


class Program:
    def __init__(self, circuit, corner="typ", start_ms=0, soft=False, level=0):
        self.circuit = circuit
        self.bench = bench = circuit.bench(corner=corner, start_ms=start_ms)
        bench.i2c.soft = soft
        self.chip, self.clock, self.panel = bench.chip, bench.clock, bench.panel
        self.settings = SETTINGS.get(self.chip.name, {})
        self.gremlin = Gremlin(bench, self.intrude)
        self.lost_power = False  # the BD65B60 has forgotten its registers since its last start
        self.injected = False  # some fault has been, at some time
        self.browned_out = False  # the BD65B60 has no supply
        self.retuned = False  # a PWM is, so that a start is refused
        self.bus_held = False  # by other code
        self.well_at_ns = 0  # when the chip will have noticed its repair
        self.intruder = None  # the second call that came in the middle of the last one
        self.intruded_at_write = False
        self.brightest = 0  # the most light during the last call
        self.slept_us = 0  # before the poll that is under way
        self.take(bench.build())
        self.light.level = level

    def take(self, light):
        self.light = light
        self.monitor = FaultMonitor(light)
        self.keep_lit = self.calls_back = self.closed = False
        self.recovers = True
        self.shaken = False  # a call was cut short, and the wires may lag until the next

    def call(self, action, trouble=None, settles=True):
        """Whether the call came through. It may fail only by what the gremlin or a fault did."""
        if self.closed:
            self.refuses(action, RuntimeError)
            return False
        gremlin, starts, slept_us = self.gremlin, self.chip.starts, self.clock.slept_us
        self.intruder, self.intruded_at_write = None, False
        gremlin.arm(trouble)
        try:
            action()
            done = True
        except (KeyboardInterrupt, Interrupt, OSError) as error:
            assert gremlin.harmed or self.bus_may_fail(), repr(error)
            done = False
        except RuntimeError:
            if not (self.intruder == ("deinit",) or self.retuned):
                raise
            done = False
        # The monitor turns a bus error into an event, so a call can be hit and still return.
        hit = gremlin.harmed or self.bus_may_fail()
        self.shaken = hit or (self.shaken and not settles)
        self.lost_power = self.lost_power and self.chip.starts == starts
        self.brightest = gremlin.brightest
        gremlin.arm(None)
        if self.bus_held:
            assert self.clock.slept_us - slept_us <= LONGEST_WAIT_US, "a long wait for the bus"
        if self.intruder == ("deinit",):
            self.closed = self.is_closed()
            assert self.closed or hit, "a second caller's deinit() was lost"
        return done

    def is_closed(self):
        try:
            self.light.limit = self.light.limit
        except RuntimeError:
            return True
        return False

    def intrude(self, call, at_write):
        """A second caller, in the middle of the first one's call."""
        name, *arguments = self.intruder = call
        self.intruded_at_write = at_write
        writes = self.gremlin.writes
        if name in PROPERTIES:
            setattr(self.light, name, *arguments)
        elif name == "monitor":
            self.monitor.update()
        else:
            getattr(self.light, name)(*arguments)
        # deinit() puts the light out at once, as its caller may never return. LEDEN follows EN.
        leden = sum(wire.startswith("leden") for wire in self.bench.wires)
        cut = 1 + leden if name == "deinit" else 0
        assert not at_write or self.gremlin.writes <= writes + cut, "two sequences were interleaved"

    def bus_may_fail(self):
        return self.bus_held or self.browned_out

    def hold_bus(self, held):
        if held != self.bus_held:
            self.bench.i2c.locked = self.bus_held = held

    @property
    def faulty(self):
        return self.injected and (self.chip.injected or self.chip.latched)

    def repair(self):
        for name in self.chip.injected:
            self.chip.remove(name)
        self.browned_out = False
        self.well_at_ns = self.clock.now_ns + round(RETRY * 1e9)

    def poll(self, update, trouble=None):
        """One update() of the light or the monitor."""
        self.slept_us = self.clock.slept_us
        done = self.call(update, trouble)
        # A second caller's setter waits as any setter does.
        slept_us = self.clock.slept_us - self.slept_us
        assert slept_us <= 1000 or self.intruder, "update() slept for over 1 ms"
        return done

    def state(self):
        light = self.light
        return self.gremlin.writes, [getattr(light, name) for name in (*PROPERTIES, *self.settings)]

    def refuses(self, action, errors):
        before = self.state()
        try:
            action()
        except errors:
            assert self.state() == before, "a refused call changed something"
        else:
            raise AssertionError("a call was not refused")
