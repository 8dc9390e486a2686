"""The source and the instance options, for every command that reads an instance."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from flows.display import one_line, say
from instances import BUNDLED, InputError, Instance
from instances.internal import (
    IDS,
    IDS_OR_NUMBERS,
    LINK_RULES,
    OPTIONS,
    Draft,
    InstanceOptions,
    Option,
    flag,
    split_list,
)

_SOURCE_HELP = (
    "A sheet (.csv, .xlsx), a map layer (.geojson, .kml, .kmz, .gpx, .gpkg, .shp), an instance (.json), "
    f"a routing file (.tsp, .vrp), a family such as uniform:200, or one of {', '.join(BUNDLED)}."
)


def with_instance_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the source and each option, in place of the command's first parameter."""
    source = Annotated[str, typer.Argument(metavar="SOURCE", help=_SOURCE_HELP)]
    own = list(signature(command).parameters.values())[1:]
    parameters = [
        Parameter("source", Parameter.KEYWORD_ONLY, annotation=source),
        *map(_parameter, OPTIONS.values()),
        *(parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in own),
    ]

    @wraps(command)
    def run(source: str, **given: Any) -> None:
        values = {name: _value(option, given.pop(name)) for name, option in OPTIONS.items()}
        command(InstanceOptions.checked(source, values), **given)

    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _parameter(option: Option) -> Parameter:
    declared = typer.Option(flag(option.name), metavar=option.metavar, help=option.help)
    kind: Any = list[str] if option.kind.typed_as is list else option.kind.typed_as
    kind = str if option.is_limit else kind  # it may be "any"
    kind, default = (kind, False) if kind is bool else (kind | None, None)
    return Parameter(
        option.name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, declared]
    )


def _value(option: Option, typed: Any) -> Any:
    """Ids are separated by commas, and those of a repeated option add up."""
    if option.is_limit and typed is not None:
        return _number_or_word(typed)
    if typed is None or option.kind not in (IDS, IDS_OR_NUMBERS):
        return typed
    ids: list[str] = []
    for text in typed:
        if not (listed := split_list(text)):
            raise InputError(f"{flag(option.name)} needs ids separated by commas, not {text!r}")
        ids += [site for site in listed if site not in ids]
    return ids


def _number_or_word(typed: str) -> float | str:
    for number in (int, float):
        with suppress(ValueError):
            return number(typed)
    return typed


def built(options: InstanceOptions) -> tuple[Draft, Instance]:
    """What the options ask for. If that fails, the warnings are shown, since one may be the reason."""
    draft = Draft.of(options)
    try:
        return draft, draft.build()
    except InputError:
        show_warnings(draft)
        raise


def files_read(options: InstanceOptions, draft: Draft) -> list[Path]:
    """Those that the instance comes from."""
    links = (one for name in LINK_RULES for one in getattr(options.rules, name) if isinstance(one, Path))
    return [*draft.reading.files(draft.options), *links]


def show_warnings(draft: Draft) -> None:
    """A line on standard error for each."""
    for warning in draft.warnings:
        say(f"Warning: {one_line(warning)}")
