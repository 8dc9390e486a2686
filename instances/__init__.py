"""What a problem and a solution are, how to read them, and how to check a solution or a proof."""

from instances.checking.checker import Verdict, check
from instances.checking.verification import Verification, verify
from instances.errors import InputError, InputWarning
from instances.loading.load import load
from instances.problem.model import Instance
from instances.problem.serialization import from_bytes, to_bytes
from instances.problem.solution import Solution
from instances.readers.formats.bundled import BUNDLED
from instances.readers.formats.solution_json import SolutionFile, load_solution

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
