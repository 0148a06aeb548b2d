"""From time to level, from level to drive, and from drive to signals, in small integers.

A level is the user's 16 bits. A drive is light in a dimmer's own unit, and 0 is dark.
"""
