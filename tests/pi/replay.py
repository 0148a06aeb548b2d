"""Plays the kernel's trace into a chip's model, which judges it by the datasheet."""

from rohm_backlight_tools.board import load_board
from rohm_backlight_tools.simulation.bench import bench_for

from .wires import Level, Pulses


def replay(path, events):
    """The model of that board file's chip, a second after the last event."""
    board = load_board(path)
    bench = bench_for(board)
    wires = {pin.gpio: bench.wires[pin.name] for pin in board.pins if pin.argument != "i2c"}
    began = events[0].time - 1
    for event in events:
        bench.clock.advance(max(event.time - began - bench.clock.now, 0))
        if isinstance(event, Level):
            wires[event.gpio].drive(int(event.high))
        elif isinstance(event, Pulses):
            _modulate(wires[event.gpio], event.period_ns, event.high_ns)
        elif len(event.data) > 1:  # one byte only points a read at its register
            bench.i2c.try_lock()
            bench.i2c.writeto(event.address, event.data)
            bench.i2c.unlock()
    bench.clock.advance(1)
    return bench.chip


def _modulate(wire, period, high):
    if 0 < high < period:
        wire.drive(high / period, period, high)
    else:
        wire.drive(int(high > 0))
