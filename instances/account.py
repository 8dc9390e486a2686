"""What was read from a file, how, and with which doubts."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Account:
    """Each step of reading adds its part. The texts are phrases for the user."""

    format: str = ""
    id: str = "the file's own"
    position: str = "the file's coordinates"
    role: str = "none"
    weight: str = "none"
    matrix: str | None = None
    matrix_unit: str | None = None
    max_spoke_unit: str | None = None
    """The one that its column's heading names."""
    columns: dict[str, str] = field(default_factory=dict)
    """The heading that gave each field, as `--columns` would name it."""
    unused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, doubt: str) -> None:
        """Note a doubt, with its remedy."""
        if doubt not in self.warnings:
            self.warnings.append(doubt)

    def add_role(self, source: str) -> None:
        """Note one more source of depots."""
        self.role = source if self.role == "none" else f"{self.role}; {source}"

    def include_doubts(self, name: object, doubts: Iterable[str]) -> None:
        """Take over the doubts about a second file."""
        self.warnings += [f"{name}: {doubt}" for doubt in doubts]
