"""Whatever is typed gives a result or a clear error, never a traceback."""

import json
import math
import os

from hypothesis import given, settings
from hypothesis import strategies as st

from rohm_backlight_tools.board import chip_names, load_board, reference_file
from rohm_backlight_tools.board import values as v
from rohm_backlight_tools.board.catalog import find_chip
from rohm_backlight_tools.board.fields import COMMON_FIELDS
from rohm_backlight_tools.errors import UserError
from rohm_backlight_tools.rules.report import check_board

fuzz = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "150")),
)
units = st.sampled_from([v.OHM, v.FARAD, v.HENRY, v.VOLT, v.HERTZ, v.SECOND, v.CELSIUS, v.NUMBER])
texts = st.text("0123456789.,_' +-eEkKmMuµnpRVFHzΩ%/()WAh", max_size=9) | st.text(max_size=9)
numbers = st.integers(-2, 50) | st.builds(
    lambda digits, power: float(f"{digits}e{power}"), st.integers(0, 99), st.integers(-14, 9)
)
PIN_KEYS = [
    "gpio",
    "frequency",
    "pull_up",
    "x",
    "inverted",
    "level",
    "pca9685",
    "channel",
    "mcp4725",
]
anything = st.recursive(
    numbers | texts | st.booleans(),
    lambda inner: (
        st.lists(inner.filter(lambda each: not isinstance(each, dict)), max_size=2)
        | st.dictionaries(st.sampled_from(PIN_KEYS), inner)
    ),
    max_leaves=3,
)


def load_and_check(path):
    try:
        board = load_board(path)
    except UserError as error:
        assert str(error).startswith(f"{path}: ")
        assert str(error).replace("\n", "").isprintable()
        return
    for row in check_board(board):
        assert bool(row.missing) != bool(row.finding)
        json.dumps(row.finding and vars(row.finding), allow_nan=False)


@fuzz
@given(texts | st.floats() | st.integers(), units)
def test_a_value_is_finite_or_refused(typed, unit):
    try:
        assert math.isfinite(v.parse_quantity(typed, unit))
    except v.BadValue as error:
        assert str(error).isprintable()


@fuzz
@given(units, st.floats(0, 1))
def test_what_is_printed_can_be_typed_back(unit, share):
    lowest = max(unit.lowest, 1e-6)
    value = float(f"{lowest * (unit.highest / lowest) ** share:.3g}")
    assert v.parse_quantity(v.format_quantity(value, unit), unit) == value


@fuzz
@given(st.sampled_from(chip_names()), st.data())
def test_any_bytes_spliced_into_a_file(tmp_path_factory, name, data):
    content = reference_file(name).read_bytes()
    start = data.draw(st.integers(0, len(content)))
    patch = data.draw(st.binary(max_size=6) | st.text('[]{}=".\n#\\', max_size=4).map(str.encode))
    path = tmp_path_factory.getbasetemp() / "spliced.toml"
    path.write_bytes(content[:start] + patch + content[start + data.draw(st.integers(0, 30)) :])
    load_and_check(path)


@fuzz
@given(st.sampled_from(chip_names()), st.data())
def test_any_value_under_any_key(board_file, name, data):
    chip = find_chip(name)
    keys = [*COMMON_FIELDS, *chip.fields, *(f"pins.{pin}" for pin in chip.pins)]
    keys += ["format", "name", "chip", "target.board", "target.firmware"]
    changes = data.draw(st.dictionaries(st.sampled_from(keys), st.none() | anything, max_size=2))
    load_and_check(board_file(name, changes))


@settings(fuzz, max_examples=fuzz.max_examples // 4)  # each failure searches the E series
@given(st.sampled_from(chip_names()), st.data())
def test_any_design_however_far_off(board_file, name, data):
    values = load_board(reference_file(name)).values
    keys = [key for key in values if key.startswith(("parts", "supply", "leds", "design.amb"))]
    factors = st.sampled_from([0, 1e-3, 0.1, 0.5, 2, 10, 1e3])
    scaled = data.draw(st.dictionaries(st.sampled_from(keys), factors, max_size=5))
    load_and_check(board_file(name, {key: values[key] * by or None for key, by in scaled.items()}))
