"""What a problem and a solution are, how to read them, and how to check one against the other."""

from instances.errors import InputError
from instances.model import Instance, Solution

__all__ = ["InputError", "Instance", "Solution"]
