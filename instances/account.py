"""What was read from a file, how, and with which doubts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from instances.code_pages import ADVICE, garbled_word
from instances.errors import InputError, naming


@dataclass
class Account:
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
    plane_unit: str | None = None
    max_spoke_unit: str | None = None
    """These two are those that the headings of x and y, and of max_spoke, name."""
    max_spoke_converted: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """The heading that gave each field, as `--columns` would name it."""
    unused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    guessed_encoding: str | None = None
    """The one taken for a file that is not Unicode, and does not say what it is."""

    def warn(self, doubt: str) -> None:
        """Note a doubt, with its remedy."""
        if doubt not in self.warnings:
            self.warnings.append(doubt)

    def add_role(self, source: str) -> None:
        """Note one more source of depots."""
        self.role = source if self.role == "none" else f"{self.role}; {source}"

    @contextmanager
    def second_file(self, name: object) -> Iterator["Account"]:
        """An account for another file. Its errors and doubts get its name, and the doubts come here."""
        own = Account()
        with naming(name), own.blaming_the_encoding():
            yield own
        for doubt in own.warnings:
            self.warn(f"{name}: {doubt}")
        self.guessed_encoding = self.guessed_encoding or own.guessed_encoding

    def guess_encoding(self, name: str, text: str) -> None:
        """Note that this text was read in a Western encoding, with a doubt if it looks garbled."""
        self.guessed_encoding = name
        if word := garbled_word(text):
            self.warn(f"it is read as {name}, which gives {word!r}; if that is garbled, {ADVICE}")

    @contextmanager
    def blaming_the_encoding(self) -> Iterator[None]:
        """An error that quotes more than ASCII may come from a wrong guess, which nothing else shows."""
        try:
            yield
        except InputError as error:
            if not self.guessed_encoding or str(error).isascii() or "--encoding" in str(error):
                raise
            raise InputError(
                f"{error} (text was read as {self.guessed_encoding}; if that is wrong, {ADVICE})"
            ) from None
