"""`verify`, and what it finds."""

import math
import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from instances.checking.verifier.protected import replay_protected
from instances.checking.verifier.replay import replay
from instances.checking.verifier.witness import Refusal
from instances.errors import naming
from instances.limits import CLOSED_GAP
from instances.problem.model import Instance
from instances.readers.formats.certificate_json import PROTECTED_CERTIFICATE_FORMAT, read_certificate


@dataclass(frozen=True)
class Verification:
    """No solution costs less than `lower`, and one costs at most `upper`. Both are rounded outwards.

    Without a solution `upper` is infinite, and so is `lower` if none exists. A fault leaves 0 and infinity.
    """

    lower: float = 0.0
    upper: float = math.inf
    fault: str | None = None
    """The first step that fails."""

    @property
    def valid(self) -> bool:
        """Whether the certificate proves what it claims."""
        return self.fault is None

    @property
    def optimal(self) -> bool:
        """Whether it proves its solution optimal, to a relative 1e-9."""
        return self.upper < math.inf and self.upper - self.lower <= CLOSED_GAP * self.upper

    def __bool__(self) -> bool:
        """`if verify(...)` must not pass an invalid certificate."""
        return self.valid


def verify(
    instance: Instance,
    certificate: bytes | str | os.PathLike[str],
    *,
    on_progress: Callable[[str], None] | None = None,
) -> Verification:
    """Replay a certificate, given as `Result.certificate` or as a file, in exact arithmetic.

    What is no certificate at all, or is beyond the limits, raises InputError. `on_progress` gets a text such
    as "checking step 3 of 80" before each cut and step, and may raise an exception to end the replay.
    """
    with nullcontext() if isinstance(certificate, bytes) else naming(os.fspath(certificate)):
        claimed = read_certificate(certificate if isinstance(certificate, bytes) else Path(certificate))
        try:
            is_protected = instance.is_protected or claimed.format == PROTECTED_CERTIFICATE_FORMAT
            follow = replay_protected if is_protected else replay
            lower, upper = follow(instance, claimed, on_progress or (lambda _: None))
        except Refusal as refusal:
            return Verification(fault=str(refusal))
    return Verification(_rounded(lower, -math.inf), _rounded(upper, math.inf))


def _rounded(value: Fraction | None, towards: float) -> float:
    if value is None:
        return math.inf
    nearest = float(value)
    return (
        math.nextafter(nearest, towards)
        if nearest != value and (nearest < value) == (towards > 0)
        else nearest
    )
