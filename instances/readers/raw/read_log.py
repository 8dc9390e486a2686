"""What was read from a file, how, and with which warnings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from instances.errors import InputError, naming
from instances.options.kinds import ENCODING_ADVICE
from instances.readers.raw.code_pages import garbled_word


@dataclass
class DemandLog:
    """Demands are used only under a capacity, and a sweep may try one reading with and without one."""

    source: str | None = None
    """The column, key or section that gives them."""
    units: dict[str, str] = field(default_factory=dict)
    """Those that the headings of the demands and the capacities name."""
    if_used: list[str] = field(default_factory=list)
    """The warnings that hold under a capacity."""
    if_unused: list[str] = field(default_factory=list)


@dataclass
class ReadLog:
    """Each step of reading adds its part. The texts are phrases for the user."""

    format: str = ""
    id: str = "the file's own"
    position: str = "the file's coordinates"
    outlines: int = 0
    """How many sites are the centres of outlines."""
    role: str = "none"
    weight: str = "none"
    matrix: str | None = None
    matrix_unit: str | None = None
    network: str | None = None
    system: str | None = None
    """The reference system from which the sites were converted to degrees."""
    plane_unit: str | None = None
    """The one that the headings of x and y name."""
    length_units: dict[str, str] = field(default_factory=dict)
    """The one that the heading of a rule's column names."""
    converted: dict[str, str] = field(default_factory=dict)
    """What was done to such a column."""
    columns: dict[str, str] = field(default_factory=dict)
    """The heading that gave each field, as `--columns` would name it."""
    demands: DemandLog = field(default_factory=DemandLog)
    unused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None
    """The one taken for a file that is not Unicode, and does not say what it is."""

    def warn(self, warning: str) -> None:
        """Note a warning, with its remedy."""
        if warning not in self.warnings:
            self.warnings.append(warning)

    def add_role(self, source: str) -> None:
        """Note one more source of depots or candidates."""
        self.role = source if self.role == "none" else f"{self.role}; {source}"

    @contextmanager
    def second_file(self, name: object) -> Iterator["ReadLog"]:
        """A log for another file. Its errors and warnings get its name, and the warnings come here."""
        own = ReadLog()
        with naming(name), own.blaming_the_encoding():
            yield own
        for warning in own.warnings:
            self.warn(f"{name}: {warning}")
        self.guessed_encoding = self.guessed_encoding or own.guessed_encoding

    def guess_encoding(self, name: str, text: str) -> None:
        """Note that this text was read in a Western encoding, with a warning if it looks garbled."""
        self.guessed_encoding = name
        if word := garbled_word(text):
            self.warn(f"it is read as {name}, which gives {word!r}; if that is garbled, {ENCODING_ADVICE}")

    @contextmanager
    def blaming_the_encoding(self) -> Iterator[None]:
        """An error that quotes more than ASCII may come from a wrong guess, which nothing else shows."""
        try:
            yield
        except InputError as error:
            if not self.guessed_encoding or str(error).isascii() or "--encoding" in str(error):
                raise
            raise InputError(
                f"{error} (text was read as {self.guessed_encoding}; if that is wrong, {ENCODING_ADVICE})"
            ) from None
