"""What is made of an exception that ends a solve."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver import Result


def describe(error: Exception) -> str:
    """The error's kind and its message."""
    kind = "out of memory (MemoryError)" if isinstance(error, MemoryError) else type(error).__name__
    return f"{kind}: {error}" if str(error) else kind


def salvage(error: Exception) -> "Result":
    """The solution and the bound that a solve had when it failed. An error without them is raised again."""
    from solver import Result

    result = getattr(error, "result", None)
    if not isinstance(result, Result):
        raise error
    return result
