"""Options that are given more than once. One that is declared as a list adds up, and needs nothing here."""

from collections import Counter
from typing import Any

from typer.core import TyperCommand, TyperOption

from flows.display import say


class CommandWithRepeatWarnings(TyperCommand):
    """The parser keeps the last value of any other option, and would drop the earlier ones in silence."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for option in self.params:
            if isinstance(option, TyperOption) and option.multiple:
                option.help = f"{option.help} May be repeated."

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not option.multiple:
                say(f"Warning: {option.opts[0]} is given {count} times, and only the last one counts")
        return super().parse_args(ctx, args)
