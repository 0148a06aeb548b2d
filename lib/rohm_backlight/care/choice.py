"""Tells what the user asked of a light from what the room or a saved record did.

It finds that out by looking, so that the light's setters pay nothing for it.
"""

from micropython import const

from ..dimming.fade import Fade

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core import Core
    from ..dimming.fade import Animation

UNKNOWN = const(-1)


class Choice:
    """One for each light. Its methods run inside the guard, and ``look()`` comes first."""

    def __init__(self, core: "Core") -> None:
        self._core = core
        self.level = UNKNOWN  # the last that the user chose; 0 is off by choice
        self.shift = 0  # how many levels above the room's own the user wants the light
        self.requests = 0  # counts the user's calls for light: a level above 0, or an effect
        self._following = False  # the room has a say
        self.goal = UNKNOWN  # where the light was last heading, at whoever's wish
        self._room = UNKNOWN  # the level that the room calls for
        self._unsure = False  # the room is changing, or cannot be seen
        self._provisional = False  # the user chose at such a time
        self._effect: Animation | None = None
        self._fade: Fade | None = None  # the last that the room started

    def look(self) -> None:
        """Take note of what the user has done since the last look."""
        core = self._core
        animation = core.animation
        if animation is None or isinstance(animation, Fade):
            self._effect = None
            goal = animation.end if animation else core.level
            if goal != self.goal and (goal or not core.fresh):
                self._chosen(goal)
        elif animation is not self._effect:
            self._effect = animation
            self._count()

    def moving(self) -> bool:
        """Whether a fade or an effect of the user's is playing."""
        animation = self._core.animation
        return animation is not None and animation is not self._fade

    def restore(self, level: int, shift: int) -> None:
        """Take up an earlier choice. A new light stays dark until its next step."""
        core = self._core
        if not (self._following and level):
            if core.fresh:
                core.preset(level)
            else:
                core.show(level)
            self.goal = level
        self.level = level
        self.set_shift(shift)

    def set_shift(self, shift: int) -> None:
        self.look()
        self.shift = shift
        self._provisional = False

    def follow(self, following: bool) -> None:
        """Give the light to a room that has yet to be seen, or take it back."""
        self.look()
        core = self._core
        self._following = self._unsure = following
        self._room, self._provisional = UNKNOWN, False
        if core.fresh and self.level > 0 and not core.power.lit:  # restored, but not shown yet
            core.preset(0 if following else self.level)
            self.goal = UNKNOWN if following else self.level

    def see(self, room: int, unsure: bool) -> None:
        """Take the level that the room calls for now.

        Someone who adjusts the light while the room changes has allowed for that change already.
        """
        if self._provisional and self.level > 0 and room != self._room:
            self.shift = self.level - room
        self._room, self._unsure = room, unsure
        self._provisional = self._provisional and unsure

    def steer(self, level: int, ms: int) -> None:
        """Fade to a level for the room's sake."""
        core = self._core
        self._fade = Fade(core.level, level, core.ticks(), ms)
        core.play(self._fade)
        self.goal = level

    def _chosen(self, level: int) -> None:
        self.level = self.goal = level
        if level:
            self._count()
            self._provisional = self._unsure
            if self._room != UNKNOWN:
                self.shift = level - self._room

    def _count(self) -> None:
        self.requests = self.requests + 1 & 0xFFFFFF
