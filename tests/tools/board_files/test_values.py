"""Values as people type them."""

import pytest

from rohm_backlight_tools.board import values as v

GOOD = [
    *((typed, v.OHM, 15e3) for typed in (15000, 15e3, "15000", "15k", "15 kΩ", "15 k\u2126")),
    *((typed, v.OHM, 15e3) for typed in ("15K", "15 kOhm", "15 000", "1.5e4", " 15\u202fk ohms")),
    *((typed, v.OHM, 15e3) for typed in ("１５ｋ", "15'000", "15,000.0", "15.000,0", "\u200b15k")),
    *((typed, v.OHM, 4700) for typed in ("4k7", "4,7K", "4K7", "4k7 Ω", "4.700k")),
    *((typed, v.OHM, 0.15) for typed in ("R15", "0R15", "150m", "150 mΩ", "0,150", ".15")),
    *((typed, v.OHM, 1e6) for typed in ("1M", "1 Meg", "1,000,000", "1.000.000")),
    *((typed, v.FARAD, 2.2e-6) for typed in ("2.2uF", "2.2 µF", "2.2 μF", "2u2", "2,2UF", "2200n")),
    ("100R", v.OHM, 100),
    ("3V3", v.VOLT, 3.3),
    ("1.015 V", v.VOLT, 1.015),
    ("22 uH", v.HENRY, 22e-6),
    ("1.1 MHz", v.HERTZ, 1.1e6),
    ("200 khz", v.HERTZ, 200e3),
    ("100 ms", v.SECOND, 0.1),
    *((typed, v.SECOND, 600) for typed in ("10min", "10 MIN", "10 minutes", "9min 60s")),
    *((typed, v.SECOND, 1800) for typed in ("0.5h", "0,5 hours", "0h30m", "0h 30min")),
    *((typed, v.WATT, 0.25) for typed in ("1/4W", "1 / 4 watt", "¼ W", "250 mW")),
    ("−40 °C", v.CELSIUS, -40),
    ("85ºC", v.CELSIUS, 85),
    ("25.1 K/W", v.THERMAL, 25.1),
]

BAD = [
    ("47,500", v.OHM, 'ambiguous. Write "47500" or "47.5"'),
    ("47.500", v.OHM, 'ambiguous. Write "47500" or "47.5"'),
    ("1,015 V", v.VOLT, 'Write "1015 V" or "1.0150 V"'),
    ("15 uF", v.OHM, "is a capacitance, but this key takes a resistance"),
    ("22 uF", v.HENRY, "is a capacitance, but this key takes an inductance"),
    ("200 H", v.HERTZ, "is an inductance"),
    ("15 kg", v.OHM, 'unknown unit "kg"'),
    ("15k 1%", v.OHM, "Only a part has a tolerance"),
    (22, v.HENRY, 'Did you mean "22 µH"'),
    (0.1, v.FARAD, 'Did you mean "0.1 µF"'),
    ("104", v.FARAD, 'code on a capacitor, it means "100 nF"'),
    (100, v.FARAD, 'Did you mean "100 µF"'),
    ("2.2MF", v.FARAD, 'Did you mean "2.2 µF"'),
    ("1.1 mhz", v.HERTZ, 'Did you mean "1.1 MHz"'),
    ("20 MA", v.AMPERE, 'Did you mean "20 mA"'),
    ("10³", v.OHM, "not a resistance"),
    ("1½ W", v.WATT, "not a power"),
    ("1/0 W", v.WATT, "unknown unit"),
    ("1/4", v.OHM, "unknown unit"),
    ("h", v.SECOND, "does not start with a number"),
    ("1 2", v.OHM, "one number"),
    ("1.2.3", v.OHM, "one number"),
    ("", v.OHM, "does not start with a number"),
    ("-15k", v.OHM, "outside"),
    (0, v.OHM, "outside"),
    (float("nan"), v.OHM, "outside"),
    ("1e999", v.OHM, "outside"),
    (True, v.OHM, "true is not a resistance"),
    ([1], v.OHM, "not a resistance"),
]


@pytest.mark.parametrize(("typed", "unit", "value"), GOOD)
def test_spellings_give_exactly_the_plain_number(typed, unit, value):
    assert v.parse_quantity(typed, unit) == value


@pytest.mark.parametrize(("typed", "unit", "message"), BAD)
def test_a_slip_is_refused_with_its_likely_intent(typed, unit, message):
    with pytest.raises(v.BadValue, match=message):
        v.parse_quantity(typed, unit)


def test_shares():
    assert {v.parse_share(typed) for typed in (0.85, "0,85", "85%", "85 %")} == {0.85}
    with pytest.raises(v.BadValue, match='Did you mean "85 %"'):
        v.parse_share(85)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [(999.999, v.OHM, "1 kΩ"), (2.2e-6, v.FARAD, "2.2 µF"), (0, v.VOLT, "0 V")],
)
def test_formatting(value, unit, text):
    assert v.format_quantity(value, unit) == text
