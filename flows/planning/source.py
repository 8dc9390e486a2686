"""An entry of a spec's `instances`, read once. Workers get what was read, so they need none of its files."""

import glob
import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from instances import BUNDLED, InputError
from instances.internal import Draft, Reading, ReadingOptions, generated_family, read


@dataclass(frozen=True)
class Source:
    """A bundled name, a generated family, or a file as it was when the sweep began."""

    reading: Reading
    options: ReadingOptions
    digest: str | None = None
    """Of its files, and of the options that say how to read them."""
    family: str | None = None
    """Its generator, or the pattern that its file matches."""

    @classmethod
    def read(cls, entry: str, folder: Path, options: ReadingOptions) -> Self:
        """A relative path starts from `folder`."""
        if entry in BUNDLED:
            return cls(read(entry, options), options)
        if family := generated_family(entry):
            return cls(read(entry, options), options, family=family)
        path = placed(entry, folder)
        try:
            path.stat()
            reading = read(path, options)
            return cls(_for_solving(reading), options, _digest(reading.files(options), options))
        except InputError:
            raise
        except FileNotFoundError:
            raise InputError(
                f"instances: no such file: {path}. Paths are relative to the spec, and the bundled "
                f"names are {', '.join(BUNDLED)}"
            ) from None
        except (OSError, ValueError) as error:
            raise InputError(f"instances: cannot read {path}: {getattr(error, 'strerror', error)}") from None

    @property
    def bundled(self) -> bool:
        """Whether this is one of the paper's instances."""
        return self.digest is None and not self.is_generated

    @property
    def is_generated(self) -> bool:
        """Whether a seed draws its sites."""
        return self.digest is None and self.family is not None

    @property
    def needs_depots(self) -> bool:
        """Whether it is a benchmark without depots. In a planner's file, their absence is a fault."""
        is_benchmark = self.digest is None or self.reading.listed.tsplib_rule is not None
        return is_benchmark and not Draft(self.reading, self.options).has_depot

    def draft(self, depots: int | None, seed: int | None) -> Draft:
        """With so many depots, drawn from the seed. Without a seed they are the paper's."""
        if self.is_generated:
            reading = read(self.reading.source, self.options, seed=seed or 0)
            return Draft(reading, self.options, depots or 0, seed or 0)
        if depots and seed is None:
            return Draft(read(self.reading.source, self.options, paper_depots=depots), self.options)
        return Draft(self.reading, self.options, depots or 0, seed or 0)


def read_sources(entries: Sequence[str], folder: Path, options: ReadingOptions) -> dict[str, Source]:
    """By entry. A pattern stands for the files that match it, unless a file has that very name."""
    sources: dict[str, Source] = {}
    for entry in entries:
        if glob.escape(entry) == entry or os.path.lexists(placed(entry, folder)):
            sources[entry] = sources.get(entry) or Source.read(entry, folder, options)
            continue
        matches = glob.glob(os.path.expanduser(entry), root_dir=folder, recursive=True)
        if not (files := [match for match in sorted(matches) if not placed(match, folder).is_dir()]):
            raise InputError(
                f"instances: no file matches {placed(entry, folder)}. Paths are relative to the spec"
            )
        for file in (f"./{file}" if file in BUNDLED or generated_family(file) else file for file in files):
            sources[file] = replace(sources.get(file) or Source.read(file, folder, options), family=entry)
    return sources


def placed(path: str | Path, folder: Path) -> Path:
    """A path of a spec in this folder."""
    return folder.absolute() / Path(path).expanduser()


def _for_solving(reading: Reading) -> Reading:
    sites = tuple(replace(site, attributes={}) for site in reading.listed.sites)
    return replace(reading, listed=replace(reading.listed, sites=sites))


def _digest(files: list[Path], options: ReadingOptions) -> str:
    """Of a lone file with no option, it is the file's SHA-256, as stored sweeps have it."""
    parts = []
    for path in files:
        with path.open("rb") as file:
            parts.append(hashlib.file_digest(file, "sha256").hexdigest())
    settings = (
        options.columns,
        options.depots_where if options.depots_where[1:] else next(iter(options.depots_where), None),
        options.depots_layer,
        options.crs,
        options.sheet,
        options.layer,
        options.symmetrize,
    )
    parts += [repr(settings)] if any(settings) else []
    parts += [options.encoding] if options.encoding else []
    of_limits = (
        options.candidates_where,
        bool(options.candidates_file),
        options.candidates_layer,
        options.vrp,
    )
    parts += [repr(of_limits)] if any(of_limits) else []
    of_streets = (options.network_layer, options.price_factor)
    parts += [repr(of_streets)] if any(of_streets) else []
    return hashlib.sha256(" ".join(parts).encode(errors="replace")).hexdigest() if parts[1:] else parts[0]
