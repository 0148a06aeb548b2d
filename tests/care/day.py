"""A simulated day in a car. `python tests/care/day.py` draws docs/day.png."""

import math
import random
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from rohm_backlight.ambient import Ambient
from rohm_backlight.derating import Derating
from rohm_backlight.idle import Idle
from rohm_backlight.monitor import FaultMonitor
from rohm_backlight_sim import Bench

START_C, END_C = 60, 85
STEP_S = 2
# In hours of the day.
IN_USE = ((5, 10), (11, 22.5))
TUNNEL = (8.5, 8.75)
DEAD_THERMOMETER = (16, 16.5)
ADJUSTMENT = 20.5


def during(hour, *spans):
    return any(begin <= hour < end for begin, end in spans)


def sun(hour):
    return math.sin(math.pi * (hour - 6) / 14) if 6 < hour < 20 else 0


def simulate():
    """The bench, and rows of hour, lux, degrees, mA, and the mA that the limit allows."""
    bench, rng, rows = Bench("BD83A44", history=0), random.Random(1), []
    light, chip = bench.light, bench.chip
    hour, lux, celsius = 0, 2, 15
    idle = Idle(light, dim_after=600, off_after=1800)
    parts = (
        FaultMonitor(light),
        Ambient(light, lambda: lux),
        Derating(
            light,
            lambda: None if during(hour, DEAD_THERMOMETER) else celsius,
            start=START_C,
            end=END_C,
            on_error=None,
        ),
        idle,
    )
    for second in range(0, 24 * 3600, STEP_S):
        hour = second / 3600
        lux = 30 if during(hour, TUNNEL) else 2 + 20_000 * sun(hour) ** 3
        lux *= rng.uniform(0.95, 1.05)
        heading_for = 15 + 42 * sun(hour - 0.5) ** 4 + 24 * chip.output
        celsius += (heading_for - celsius) * STEP_S / 600
        if during(hour, *IN_USE):
            idle.activity()
        if hour == ADJUSTMENT:
            light.brightness += 0.25
        bench.clock.advance(STEP_S)
        for part in parts:
            part.update()
        rows.append((hour, lux, celsius, chip.current_ma, light.limit * chip.full_ma))
    return bench, rows


def draw(rows, path):
    hours, lux, celsius, ma, allowed = zip(*rows)
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    room, panel, led = lanes = figure.subplots(3, sharex=True, height_ratios=(1, 1, 1.9))
    room.set_title(
        "A BD83A44 with Ambient, Derating and Idle, simulated", loc="left", weight="bold"
    )
    room.semilogy(hours, lux, color="#1f5fa8", linewidth=1)
    room.set_yticks([1, 100, 10_000], ["1", "100", "10,000"])
    room.minorticks_off()
    panel.plot(hours, celsius, color="#c62828", linewidth=1.2)
    panel.axhspan(START_C, END_C, color="#c62828", alpha=0.08, linewidth=0)
    panel.text(0.2, (START_C + END_C) / 2, "from start to end", va="center", color="#c62828")
    led.plot(hours, allowed, color="#555555", linewidth=0.8, linestyle="--")
    led.text(0.2, allowed[0] + 2, "limit", color="#555555")
    led.fill_between(hours, ma, color="#d98500", alpha=0.18, linewidth=0)
    led.plot(hours, ma, color="#d98500", linewidth=1.2)
    led.set(xlim=(0, 24), ylim=(-2, 108))
    led.set_xticks(range(0, 25, 3), [f"{hour}:00" for hour in range(0, 25, 3)])
    for hour, text, place in (
        (5.2, "first touch", (3.5, 20)),
        (8.62, "tunnel", (6, 50)),
        (10.35, "left alone:\ndims, blanks", (10.35, 92)),
        (13.7, "hot", (13.7, 92)),
        (16.25, "thermometer\nfails", (16.25, 92)),
        (21, "the user\nturns it up", (21.5, 25)),
    ):
        arrow = {"arrowstyle": "-", "color": "#888888", "linewidth": 0.7}
        point = (hour, ma[round(hour * 3600 / STEP_S)])
        led.annotate(text, point, place, ha="center", arrowprops=arrow)
    for lane, label in zip(lanes, ("Room\n(lux)", "Panel\n(°C)", "LED current\na string (mA)")):
        lane.set_ylabel(label, rotation=0, ha="right", va="center")
        lane.spines[["top", "right"]].set_visible(False)
        lane.spines[["left", "bottom"]].set_color("#bbbbbb")
        lane.tick_params(length=0, labelcolor="#555555")
        lane.grid(axis="x", color="#e6e6e6")
    figure.align_ylabels()
    figure.savefig(path, dpi=130, metadata={"Software": None})


if __name__ == "__main__":
    with rc_context({"font.size": 9}):
        draw(simulate()[1], Path(__file__).parents[2] / "docs" / "day.png")
