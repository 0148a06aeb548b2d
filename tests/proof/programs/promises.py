"""What must hold after every step, and at the end of every program."""

RETRY = 0.072  # the BD83A44 notices the end of an input overcurrent only at its next retry


def check(program):
    chip = program.chip
    assert not chip.violations, chip.violations[0].rule
    assert getattr(program.bench.i2c, "locked", False) == program.bus_held, (
        "the bus's lock is wrong"
    )
    dark_when_it_must_be(program)
    if not (program.shaken or program.lost_power or chip.state == "starting"):
        model_agrees(program)


def dark_when_it_must_be(program):
    if not program.chip.output:
        return
    light = program.light
    assert not program.closed and light.level and light.enabled and light.limit, "lit while off"
    # The write that would darken it may have failed just now: the next update() repeats it.
    if program.monitor.state == "locked_out":
        assert program.keep_lit or program.shaken, "lit while locked out"


def model_agrees(program):
    light, chip, panel = program.light, program.chip, program.panel
    current_ma = light.current_ma * (panel.duty if panel else 1)
    if chip.lit:
        error = abs(current_ma / chip.current_ma - 1)
        assert error <= program.circuit.tolerance(program.bench), "current_ma is wrong"
        within_bounds(light, program.circuit)
    if program.faulty or program.clock.now_ns < program.well_at_ns:
        return
    assert bool(current_ma) == bool(chip.lit), "only one of driver and model is lit"
    if chip.lit and chip.name == "BD65B60":
        for name, value in chip.settings.items():
            assert getattr(light, name) == value, "the settings are wrong"
    elif chip.lit and program.settings:
        assert len(chip.lit) == light.channels, "the wrong strings are lit"


def within_bounds(light, circuit):
    output, limit = light.output, light.limit
    assert output <= limit + 1e-4, "above the limit"
    assert output <= light.maximum + circuit.coarseness, "above the maximum"
    least = min(light.minimum, limit)
    assert output >= least - circuit.coarseness - circuit.pause, "under the minimum"


def comes_back(program):
    """Whatever went before, a repaired board comes back at the first try."""
    if program.closed:
        return
    light, chip = program.light, program.chip
    program.repair()
    program.hold_bus(False)
    program.clock.advance(RETRY)
    program.monitor.clear()
    light.enabled = True
    light.limit = 1
    light.level = 40_000
    if chip.latched or program.lost_power:
        light.reset()
    program.bench.settle()
    program.shaken = program.lost_power = False
    check(program)
    assert chip.lit, "the light never came back"
    light.deinit()
    program.closed = True
    program.clock.advance(5)
    check(program)
