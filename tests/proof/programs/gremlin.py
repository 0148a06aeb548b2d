"""Brings about one mishap, at a chosen moment inside a call."""


class Interrupt(Exception):
    """What a signal handler or a scheduled callback might raise."""


# OSError is a pin behind a bus, a lost acknowledge, or a signal handler's TimeoutError.
ERRORS = {"ctrl-c": KeyboardInterrupt, "interrupt": Interrupt, "os error": OSError}
NACKS = {"nack": None, "data nack": 1}  # after so many bytes


class Gremlin:
    """Sits on a bench's wires and clock, and counts the writes.

    A trouble is a mishap and the number of the moment at which it comes. There is a moment before
    and after each write and transfer, and at each use of the clock. A mishap is one of ERRORS or
    NACKS, a number of seconds that pass, or a tuple that `intrude` takes: a second caller.
    """

    def __init__(self, bench, intrude):
        self.bench, self.clock, self.intrude = bench, bench.clock, intrude
        self.chip = bench.chip
        self.writes = 0
        self.struck = False
        self.arm(None)
        bench.board.before_write = self.before_write
        bench.board.after_write = self.after_write
        bench.arguments["clock"] = self

    def arm(self, trouble):
        self.mishap, self.left = trouble or (None, 0)
        self.brightest = 0  # the most light after any write since
        self.harmed = False  # by an error or a NACK

    def ticks_ms(self):
        if self.mishap is not None:
            self.moment()
        return self.clock.ticks_ms()

    def sleep_us(self, us):
        if self.mishap is not None:
            self.moment()
        self.clock.sleep_us(us)

    def before_write(self, name):
        self.writes += 1
        if self.mishap is not None:
            self.moment(True, name)

    def after_write(self, name):
        if self.chip.output > self.brightest:
            self.brightest = self.chip.output
        if self.mishap is not None:
            self.moment(True)

    def moment(self, at_write=False, coming=None):
        self.left -= 1
        mishap = self.mishap
        if self.left >= 0 or mishap is None or (mishap in NACKS and coming != "i2c"):
            return
        self.mishap, self.struck = None, True
        if mishap in NACKS:
            self.harmed = True
            self.bench.i2c.nack(after=NACKS[mishap])
        elif mishap in ERRORS:
            self.harmed = True
            raise ERRORS[mishap](5)
        elif isinstance(mishap, tuple):
            self.intrude(mishap, at_write)
        else:
            self.stall(mishap)

    def stall(self, seconds):
        # No firmware can lower the BD81A74's LEDEN in time while it is kept from running.
        wires = self.bench.wires
        leden = any(wires[name].level for name in ("leden1", "leden2") if name in wires)
        self.clock.advance(min(seconds, 0.009) if leden and not wires["en"].level else seconds)
