"""Each kind of voltage source: what it is given, and what it is known to keep of that."""

from types import SimpleNamespace

import pytest

from rohm_backlight.hal.analog import Analog
from rohm_backlight.inverted import Inverted
from rohm_backlight_sim import Bench, Board


def analog_out(written, name="AnalogOut", **members):
    return type(name, (), {"value": property(fset=lambda _, v: written.append(v)), **members})()


@pytest.mark.parametrize(
    ("platform", "machine", "members", "bits"),
    [
        ("esp32", "Generic ESP32 module with ESP32", {}, 8),
        ("samd", "Trinket M0 with SAMD21E18A", {}, 10),
        ("samd", "Feather M4 Express with SAMD51J19A", {}, 12),
        ("pyboard", "PYBv1.1 with STM32F405RG", {}, 8),
        ("pyboard", "PYBv1.1 with STM32F405RG", {"bits": 12}, 12),
    ],
)
def test_machine_dac_gets_codes_of_its_own_width(boot, wiring, platform, machine, members, bits):
    boot(platform, machine=machine)
    codes, top = [], 2**bits - 1
    analog = Analog(wiring, "ADIM", SimpleNamespace(write=codes.append, **members))
    for value in 0, 32768, 65535:
        analog.write(value)
    assert codes == [0, 2 ** (bits - 1), top]
    assert [analog.kept(v) for v in (0, 32768, 65535)] == [c * 65535 // top for c in codes]
    assert (analog.most, analog.settle_us, analog.pwm) == (65535, 0, None)


MCP2221 = {"__module__": "adafruit_blinka.microcontroller.mcp2221.analogio"}


@pytest.mark.parametrize(
    ("platform", "members", "kept", "above", "highest"),
    [
        ("Atmel SAMD21", {}, 5119, 5120, 65280),
        (None, {}, 5119, 5120, 65280),  # CircuitPython on an STM32
        ("linux", {"bits": 12}, 5104, 5120, 65280),
        ("linux", MCP2221, 4096, 6144, 63488),
        ("Espressif", {}, 19 * 257, 5376, 65280),
        ("Espressif", {"name": "MCP4725"}, 5119, 5120, 65280),
    ],
)
def test_a_16_bit_value(boot, wiring, platform, members, kept, above, highest):
    boot(platform)
    written = []
    analog = Analog(wiring, "ADIM", analog_out(written, **members))
    analog.write(5119)
    assert (written, analog.kept(5119), analog.above(5119)) == ([5119], kept, above)
    assert analog.above(65535) == highest
    assert all(analog.kept(analog.above(value)) > value for value in range(0, 60_000, 97))


@pytest.mark.parametrize(("port", "most"), [("linux", 65535), ("mimxrt", 65534)])
def test_a_filtered_pwm(wiring, port, most):
    output = SimpleNamespace(rounding=port, frequency=9_999, duty_cycle=0)
    analog = Analog(wiring, "ADIM", output)
    analog.write(5000)
    assert (output.duty_cycle, analog.most, analog.settle_us) == (5000, most, 10_000)
    edge = 5120 - analog.pwm.error
    assert (analog.above(edge - 1), analog.above(edge)) == (5120, 5376)


def test_a_pwm_too_slow_to_filter_is_refused(wiring):
    with pytest.raises(ValueError, match="CHIP: ADIM 899 Hz is outside 900 to 100000000 Hz"):
        Analog(wiring, "ADIM", SimpleNamespace(frequency=899, duty_cycle=0))


@pytest.mark.parametrize(
    "source",
    [
        Board("circuitpython-rp2040").pin("adim"),
        Board("micropython-rp2040").pin("adim"),
        Inverted(SimpleNamespace(switch_to_input=print, value=False)),
        SimpleNamespace(on=print, value=print),  # machine.Signal
        SimpleNamespace(write=print, read=print),  # a UART
        SimpleNamespace(init=print, value=print, HIGH=1),  # Blinka's board.D2
        1.5,
    ],
    ids=lambda source: type(source).__name__,
)
def test_what_is_no_dac_is_refused(wiring, source):
    with pytest.raises(TypeError, match="CHIP: ADIM needs a DAC"):
        Analog(wiring, "ADIM", source)


def test_a_value_may_be_a_plain_attribute(wiring):
    source = SimpleNamespace(value=0)
    Analog(wiring, "ADIM", source).write(5)
    assert source.value == 5


@pytest.mark.parametrize(("kind", "bits"), [("analog", 5), ("dac", 10), ("dac", 12)])
@pytest.mark.parametrize("chip", ["BD83A44", "BD9486"])
def test_a_dac_that_is_not_8_bits_spans_the_chips_range(boot, chip, kind, bits):
    boot("samd" if kind == "dac" else "linux", machine="SAMD21" if bits == 10 else "SAMD51")
    bench = Bench(chip, adim=kind, adim_bits=bits, driver=False)
    if kind == "dac":
        adim = SimpleNamespace(write=bench.adim.write)
    else:
        value = property(fset=lambda _, value: setattr(bench.adim, "value", value))
        adim = type("AnalogOut", (), {"value": value, **MCP2221})()
    light = bench.build(adim=adim)
    for level in 1, 30_000, 50_000, 65535:
        light.level = level
        bench.settle()
        assert bench.chip.current_ma == pytest.approx(light.current_ma, rel=0.01)
    assert bench.chip.output > 1 - 3.1 / 2**bits - 0.015
    assert bench.violations == []
