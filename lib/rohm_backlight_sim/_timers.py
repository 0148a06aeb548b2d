"""What each kind of PWM puts on the wire, after its port's source."""

_FULL = 65535
_APB_HZ = 80_000_000
_SAMD21_HZ = 48_000_000
_MIMXRT1011_HZ = 125_000_000
_PCA9685_HZ = 25_000_000


def _nearest(dividend: int, divisor: int) -> int:
    return (dividend + divisor // 2) // divisor


def _log2(number: int) -> int:
    return len(bin(number)) - 3  # MicroPython has no bit_length


class Timer:
    """A PWM counter: `ticks` to a period of `numerator / denominator` nanoseconds.

    The period stays a fraction so that a pulse exactly on a limit is not rounded across it.
    `read_back` is the frequency that the program sees.
    """

    highest_duty = _FULL
    cut_ns = 0  # what is left of a pulse on the way to or from 100 %, where that cuts one

    def __init__(self, ticks: int, numerator: int, denominator: int, read_back: float) -> None:
        self.read_back = read_back
        self._ticks = ticks
        self._numerator = numerator
        self._denominator = denominator

    def count(self, duty: int) -> int:
        """The ticks that are high for a 16-bit duty."""
        raise NotImplementedError

    def duty_back(self, duty: int) -> int:
        """What the program reads after it has written this duty."""
        return duty

    def signal(self, duty: int) -> "tuple[float, float, float]":
        """The mean level, period and high time that a 16-bit duty comes out as."""
        count = self.count(duty)
        if not 0 < count < self._ticks:
            return (1 if count else 0), 0.0, 0.0
        return (
            count / self._ticks,
            self._numerator / self._denominator,
            count * self._numerator / (self._denominator * self._ticks),
        )


class CircuitPythonRP2(Timer):
    """ports/raspberrypi/common-hal/pwmio/PWMOut.c."""

    def __init__(self, hz: int, clock: int) -> None:
        if hz <= clock >> 16:
            base = clock >> 12
            div16 = min(base // hz + (base % hz >= hz // 2), 4095)
            ticks, read_back = 65535, _nearest(base, div16)
        else:
            div16, ticks = 16, clock // hz
            read_back = clock // ticks
        super().__init__(ticks, ticks * div16 * 10**9, 16 * clock, read_back)

    def count(self, duty: int) -> int:
        if duty == _FULL:
            return self._ticks
        return max(_nearest(duty * (self._ticks - 1), 65534), 1) if duty else 0


class MicroPythonRP2(Timer):
    """ports/rp2/machine_pwm.c."""

    def __init__(self, hz: int, clock: int) -> None:
        div16 = 16 if _nearest(clock, hz) < 65534 else -(-16 * clock // (65534 * hz))
        ticks = _nearest(16 * clock, div16 * hz)
        read_back = _nearest(16 * clock, div16 * ticks)
        super().__init__(ticks, ticks * div16 * 10**9, 16 * clock, read_back)

    def count(self, duty: int) -> int:
        return _nearest(duty * self._ticks, _FULL)

    def duty_back(self, duty: int) -> int:
        return _nearest(self.count(duty) * _FULL, self._ticks)


def _ledc_divider(clock: int, hz: int, bits: int) -> int:
    """In 256ths. Under 256 the clock is too slow."""
    return _nearest(256 * clock, hz << bits)


def _ledc_bits(hz: int, width: int) -> int:
    """The most bits that ESP-IDF finds for a counter of this width."""
    bits = min(_log2(_nearest(_APB_HZ, hz)), width)
    return bits if _ledc_divider(_APB_HZ, hz, bits) >= 256 else bits - 1


class _Ledc(Timer):
    """ESP-IDF's esp_driver_ledc/src/ledc.c."""

    def __init__(self, hz: int, clock: int, bits: int) -> None:
        divided = _ledc_divider(clock, hz, bits) << bits
        super().__init__(1 << bits, divided * 10**9, 256 * clock, _nearest(256 * clock, divided))

    def count(self, duty: int) -> int:
        return duty * self._ticks >> 16

    def duty_back(self, duty: int) -> int:
        return min((self.count(duty) << 16) // self._ticks, _FULL)


class CircuitPythonESP32(_Ledc):
    """ports/espressif/common-hal/pwmio/PWMOut.c. ESP-IDF takes the first clock that will do."""

    def __init__(self, hz: int, *clocks: int) -> None:
        bits = min(_log2(clocks[-1] // hz), 13)
        usable = [clock for clock in clocks if _ledc_divider(clock, hz, bits) >= 256]
        super().__init__(hz, usable[0], bits)


class MicroPythonESP32(_Ledc):
    """ports/esp32/machine_pwm.c from 1.26, which spares a counter's top bit to reach 100 %."""

    def __init__(self, hz: int, width: int) -> None:
        super().__init__(hz, _APB_HZ, min(_ledc_bits(hz, width), 16, width - 1))

    def count(self, duty: int) -> int:
        return self._ticks if duty == _FULL else super().count(duty)


class OldMicroPythonESP32(_Ledc):
    """ports/esp32/machine_pwm.c up to 1.25."""

    def __init__(self, hz: int) -> None:
        super().__init__(hz, _APB_HZ, _ledc_bits(hz, 20))


class _SAMD21(Timer):
    """A 16-bit counter, the narrowest that a pin can get."""

    def __init__(self, hz: int) -> None:
        for prescaler in (1, 2, 4, 8, 16, 64, 256, 1024):
            ticks = _SAMD21_HZ // prescaler // hz
            if ticks < 65536:
                break
        read_back = _SAMD21_HZ // prescaler // ticks
        super().__init__(ticks, ticks * prescaler * 10**9, _SAMD21_HZ, read_back)


class CircuitPythonSAMD21(_SAMD21):
    """ports/atmel-samd/common-hal/pwmio/PWMOut.c."""

    def count(self, duty: int) -> int:
        return (self._ticks - 1) * duty // _FULL

    def duty_back(self, duty: int) -> int:
        return self.count(duty) * _FULL // (self._ticks - 1)


class OldMicroPythonSAMD21(_SAMD21):
    """ports/samd/machine_pwm.c of 1.24."""

    def __init__(self, hz: int) -> None:
        super().__init__(hz)
        self.read_back = hz

    def count(self, duty: int) -> int:
        return duty * self._ticks >> 16


class CircuitPythonMIMXRT(Timer):
    """ports/mimxrt10xx/common-hal/pwmio/PWMOut.c: an X channel of an i.MX RT1011."""

    highest_duty = _FULL - 1

    def __init__(self, hz: int) -> None:
        shift = 0
        while (_MIMXRT1011_HZ >> shift) // hz >= 65535:
            shift += 1
        top = (_MIMXRT1011_HZ >> shift) // hz
        read_back = _MIMXRT1011_HZ // top >> shift
        super().__init__(top + 1, (top + 1 << shift) * 10**9, _MIMXRT1011_HZ, read_back)

    def count(self, duty: int) -> int:
        return duty * (self._ticks - 1) // _FULL


class Linux(Timer):
    """Blinka asks for whole nanoseconds, and the kernel's driver takes the nearest ticks."""

    def __init__(self, hz: int, tick_ns: int) -> None:
        self._asked_ns, self._tick_ns = _nearest(10**9, hz), tick_ns
        ticks = _nearest(self._asked_ns, tick_ns)
        super().__init__(ticks, ticks * tick_ns, 1, hz)

    def count(self, duty: int) -> int:
        return _nearest(self._asked_ns * duty // _FULL, self._tick_ns)


class Pi5(Linux):
    """Blinka's _hardware.py makes 100 % from an inverted 0 %, and stops the PWM to invert it."""

    cut_ns = 20

    def __init__(self, hz: int) -> None:
        super().__init__(hz, self.cut_ns)


class Software(Timer):
    """Blinka's whole percent."""

    def __init__(self, hz: int) -> None:
        super().__init__(100, 10**9, hz, hz)

    def count(self, duty: int) -> int:
        return _nearest(duty * 100, _FULL)


class PCA9685(Timer):
    """adafruit_pca9685.py, which takes the oscillator for 25 MHz."""

    def __init__(self, hz: int, oscillator: int) -> None:
        prescale = _nearest(_PCA9685_HZ, 4096 * hz)
        super().__init__(4096, 4096 * prescale * 10**9, oscillator, _PCA9685_HZ / 4096 / prescale)

    def count(self, duty: int) -> int:
        return 4096 if duty == _FULL else duty >> 4

    def duty_back(self, duty: int) -> int:
        return min(self.count(duty) << 4, _FULL)
