"""Takes each circuit to the ends of its range, and through a reset and a restart."""

from .pico import driver, mark, release, sleep_ms, wired, wires


def sweep(cases, levels):
    for circuit, hz in cases:
        periods = 3200 // hz + 1  # one for the new duty to land, and two to measure
        wired(circuit)
        arguments = wires(circuit, hz, 32768)  # a PWM that is already running
        mark(circuit, hz, "construct")
        light = driver(circuit)(**arguments)
        sleep_ms(periods)
        mark(circuit, hz, "dark")
        sleep_ms(periods)
        for level in levels:
            mark(circuit, hz, "lit", level)
            light.level = level
            sleep_ms(periods)
        mark(circuit, hz, "lit", "reset")
        light.level = 50000
        sleep_ms(periods)
        light.reset()
        sleep_ms(periods)
        for delay in range(3):  # at different phases of the millisecond tick
            mark(circuit, hz, "lit", "restart")
            light.level = 0
            if delay:
                sleep_ms(delay - 1)
            light.level = 50000
            sleep_ms(periods)
        mark(circuit, hz, "lit", "stop")
        light.deinit()
        sleep_ms(periods)
        mark(circuit, hz, "closed")
        sleep_ms(periods)
        mark("idle")
        release()
