"""Stand-ins for other platforms. Their names and shapes are those in each firmware's sources."""

import importlib.util
import sys
from types import SimpleNamespace

import pytest

from rohm_backlight.hal import ports
from rohm_backlight.hal.ports import dacs, others
from rohm_backlight.hal.wiring import Wiring
from rohm_backlight_sim import Board


@pytest.fixture
def wiring():
    return Wiring("CHIP", Board().clock)


@pytest.fixture
def boot(monkeypatch):
    """boot(platform, version, machine) gives the ports that firmware's `sys`, and returns it."""

    def boot(platform, version=(10, 0, 0), machine=""):
        system = SimpleNamespace(implementation=SimpleNamespace(version=version, _machine=machine))
        if platform is not None:
            system.platform = platform
        for module in ports, others, dacs:
            monkeypatch.setattr(module, "sys", system)
        return system

    return boot


@pytest.fixture
def load(monkeypatch):
    """load(name, **modules) is a copy of a module of the hal, imported among these stand-ins."""

    def load(name, **modules):
        spec = importlib.util.find_spec("rohm_backlight.hal." + name)
        module = importlib.util.module_from_spec(spec)
        code = spec.loader.get_code(spec.name)
        with monkeypatch.context() as patch:
            for other, members in modules.items():
                stand_in = SimpleNamespace(**members) if isinstance(members, dict) else members
                patch.setitem(sys.modules, other, stand_in)
            exec(code, vars(module))
        return module

    return load


@pytest.fixture
def native():
    """native(pwm) is a simulated PWM under its firmware's type name, without the `rounding`."""

    def native(pwm):
        if hasattr(pwm, "duty_u16"):
            return type("PWM", (), {"duty_u16": pwm.duty_u16, "freq": pwm.freq})()
        duty = property(lambda _: pwm.duty_cycle, lambda _, duty: setattr(pwm, "duty_cycle", duty))
        frequency = property(lambda _: pwm.frequency)
        return type("PWMOut", (), {"duty_cycle": duty, "frequency": frequency})()

    return native
