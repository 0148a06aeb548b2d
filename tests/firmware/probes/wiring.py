"""The GPIO numbers of the test circuits, for the probes and for the desktop alike."""

PWM = 0
BUZZER = 1  # the other channel of that slice
ENABLE = 2  # EN, RSTB, STB or RESET
FAIL = 3
SDA = 4
SCL = 5
FAIL2 = 6
LEDEN1 = 7
LEDEN2 = 8
HELD = 9  # the BD6581's other dimming pin
SYNC = 10
ADIM = 12
FAILSEL = 14
SECOND_ENABLE = 16  # of a second light
SECOND_PWM = 18
FAULT = 20  # a probe raises it to have the rig play a fault
STOPWATCH = 21
MARK = 22

ADIM_VOLTS = 3.3

# A chip, and after the plus its second way to dim.
CIRCUITS = (
    "BD65B60",
    "BD65B60+PWM",
    "BD6581",
    "BD81A74",
    "BD83A44",
    "BD83A44+ADIM",
    "BD9486",
    "BD9486+ADIM",
)
