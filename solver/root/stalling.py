"""When further rounds of cuts are no longer worth their time."""


class Stall:
    """Watches an LP's objective. Once it has stalled, it stays so."""

    def __init__(self, rounds: int, gain: float) -> None:
        """So many rounds must close this share of the gap."""
        self._rounds, self._gain = rounds, gain
        self.objectives: list[float] = []
        self.has_come = False

    def note(self, objective: float, gap: float) -> None:
        """After each round."""
        self.objectives.append(objective)
        if len(self.objectives) > self._rounds:
            recent = self.objectives[-1 - self._rounds :]
            self.has_come |= max(recent) - min(recent) < self._gain * gap


def has_stalled(values: list[float], cutoff: float, rounds: int, gain: float) -> bool:
    """Whether so many rounds have closed less than this share of the gap."""
    return len(values) > rounds and values[-1] - values[-1 - rounds] < gain * (cutoff - values[-1])
