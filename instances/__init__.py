"""What a problem and a solution are, how to read them, and how to check a solution or a proof."""

from instances.bundled import BUNDLED
from instances.checker import Verdict, check
from instances.errors import InputError, InputWarning
from instances.loading import load
from instances.model import Instance
from instances.readers.formats.solution_json import SolutionFile, load_solution
from instances.serialization import from_bytes, to_bytes
from instances.solution import Solution
from instances.verification import Verification, verify

__all__ = [
    "BUNDLED",
    "InputError",
    "InputWarning",
    "Instance",
    "Solution",
    "SolutionFile",
    "Verdict",
    "Verification",
    "check",
    "from_bytes",
    "load",
    "load_solution",
    "to_bytes",
    "verify",
]
