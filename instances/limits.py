"""How large an instance and its files may be. docs/formats.md lists these."""

from instances.errors import InputError

MAX_SITES = 3000
"""Of all roles together. The cost matrices, and the solver's memory, grow with its square."""

MAX_COST = 1e100
"""Far above any real cost, and low enough that no sum or product of two costs overflows."""

MIB = 1 << 20
MAX_BYTES = 32 * MIB
"""Of a file of sites, packed or unpacked. That is 10 kB for each site."""

BYTES_PER_ENTRY = 64
"""What a file may have beyond that, for each entry of a matrix."""

MAX_SEGMENTS = 500_000
MAX_NETWORK_BYTES = 256 * MIB
"""Of a layer of streets: the straight pieces of its lines, and its file."""

MAX_PROTECTED_VARIABLES = 5_000_000
"""Each ring that could exist has one for each street, each junction and each spoke."""

MAX_DEPTH = 64
"""Of nesting, in JSON, XML and TOML."""

MAX_COLUMNS = 2000
MAX_LINE = MIB
MAX_LINES = 1_100_000
"""A spreadsheet may export all of its million rows, though they are empty."""

MAX_CERTIFICATE_BYTES = 256 * MIB
MAX_CERTIFICATE_VALUES = 32_000_000
MAX_CERTIFICATE_CONTAINERS = 4_000_000
MAX_BRANCH_DEPTH = 1000
MAX_REDUCTIONS = 100


def check_site_count(count: int) -> None:
    """Refuse an instance that is too large. Call it before allocating a matrix."""
    if count > MAX_SITES:
        raise InputError(f"{count:,} sites are more than the limit of {MAX_SITES:,}")


def check_size(size: int, most: int, what: str = "the file") -> None:
    """Refuse so many bytes, if they are too many."""
    if size > most:
        raise InputError(f"{what} is larger than the limit of {most // MIB:,} MiB")


CLOSED_GAP = 1e-9
"""An interval that is no wider than this share of its upper end counts as a proof of optimality."""
