"""Where an instance comes from, in a form that travels to a worker with no disk in common."""

import hashlib
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import instances
from instances import InputError, Instance


@dataclass(frozen=True)
class Source:
    """A bundled name, or a file with the content that it had when the sweep began."""

    location: str
    content: bytes | None = field(default=None, repr=False)
    digest: str | None = None

    @classmethod
    def read(cls, entry: str, folder: Path) -> Self:
        """The source that an entry of `instances` names. A relative path starts from `folder`."""
        if entry in instances.BUNDLED:
            return cls(entry)
        path = folder.absolute() / Path(entry).expanduser()
        try:
            content = path.read_bytes()
        except FileNotFoundError:
            raise InputError(
                f"instances: no such file: {path}. Paths are relative to the spec, and the bundled "
                f"names are {', '.join(instances.BUNDLED)}"
            ) from None
        except (OSError, ValueError) as error:
            raise InputError(f"instances: cannot read {path}: {getattr(error, 'strerror', error)}") from None
        return cls(str(path), content, hashlib.sha256(content).hexdigest())

    @property
    def bundled(self) -> bool:
        """Whether this is one of the paper's instances."""
        return self.content is None

    @property
    def may_have_depots(self) -> bool:
        """Whether its format can say which sites are depots. TSPLIB's cannot."""
        return not self.bundled and not self.location.lower().endswith((".tsp", ".tsp.gz"))


@dataclass(frozen=True)
class Recipe:
    """The arguments of `instances.load` for one instance."""

    source: Source
    depots: int | None
    seed: int | None
    depot_ids: tuple[str, ...] | None
    alpha: float | None
    distance: str | None

    def load(self) -> Instance:
        """The instance, from the file as it is now, with messages that name that file."""
        return self._load(self.source.location)

    def build(self) -> Instance:
        """The instance, from the content that the source carries."""
        if self.source.content is None:
            return self.load()
        with tempfile.TemporaryDirectory(prefix="mdrsp-") as folder:
            copy = Path(folder, Path(self.source.location).name)
            copy.write_bytes(self.source.content)
            return self._load(copy)

    def _load(self, location: str | Path) -> Instance:
        return instances.load(
            location,
            depots=self.depots,
            seed=self.seed,
            depot_ids=self.depot_ids,
            alpha=self.alpha,
            distance=self.distance,
        )
