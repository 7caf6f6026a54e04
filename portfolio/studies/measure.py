"""What a run is scored by. Every command imports this, so it stays small."""

from enum import StrEnum


class Measure(StrEnum):
    WALL = "wall"
    CPU = "cpu"
    TICKS = "ticks"
    DECISIONS = "decisions"
    CONFLICTS = "conflicts"

    @property
    def is_time(self) -> bool:
        return self in (Measure.WALL, Measure.CPU)

    @property
    def unit(self) -> str:
        return {Measure.WALL: "s", Measure.CPU: "CPU s"}.get(self, self.value)
