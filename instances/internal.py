"""What the other packages use beyond the public names. It is no promise to users, and may change."""

from instances.checking.limit_faults import RingMeasure, depot_loads, ring_measures
from instances.errors import listing, naming
from instances.limits import (
    CLOSED_GAP,
    MAX_BRANCH_DEPTH,
    MAX_CERTIFICATE_BYTES,
    MAX_DEPTH,
    MAX_SITES,
    MIB,
    check_size,
)
from instances.loading.description import SINGULAR_UNITS, as_dict, as_lines, prices_in_words, rules_in_words
from instances.loading.draft import NO_DEPOT, Draft
from instances.loading.reading import Reading, input_files, read
from instances.options.columns import split_list
from instances.options.instance import OPTIONS, InstanceOptions
from instances.options.kinds import CAPACITY, COST, FILE, IDS, IDS_OR_NUMBERS, LENGTH, LINKS, PRICE, flag
from instances.options.option import Option
from instances.options.reading import ReadingOptions
from instances.options.rules import AXES, RULES, RuleOptions
from instances.problem.distances import GEOGRAPHIC_RULES, Array, distance_matrix
from instances.problem.ring_limits import LIMIT_TOLERANCE, RingLimits
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.sites import Site
from instances.problem.sphere import EARTH_RADIUS_KM, unwrapped
from instances.readers.formats.certificate_json import (
    CERTIFICATE_FORMAT,
    LIMITED_CERTIFICATE_FORMAT,
    TWINS_CERTIFICATE_FORMAT,
    check_limits,
)
from instances.readers.formats.generated import generated_family
from instances.readers.formats.results_csv import OutsideResult, read_results
from instances.readers.raw.files import read_bytes

__all__ = [
    "AXES",
    "BARRED",
    "CAPACITY",
    "CERTIFICATE_FORMAT",
    "CLOSED_GAP",
    "COST",
    "EARTH_RADIUS_KM",
    "FILE",
    "GEOGRAPHIC_RULES",
    "IDS",
    "IDS_OR_NUMBERS",
    "LENGTH",
    "LIMITED_CERTIFICATE_FORMAT",
    "LIMIT_TOLERANCE",
    "LINKS",
    "MAX_BRANCH_DEPTH",
    "MAX_CERTIFICATE_BYTES",
    "MAX_DEPTH",
    "MAX_SITES",
    "MIB",
    "NO_DEPOT",
    "OPTIONS",
    "PRICE",
    "REQUIRED",
    "RULES",
    "SINGULAR_UNITS",
    "TWINS_CERTIFICATE_FORMAT",
    "Array",
    "Draft",
    "InstanceOptions",
    "Option",
    "OutsideResult",
    "Reading",
    "ReadingOptions",
    "RingLimits",
    "RingMeasure",
    "RuleOptions",
    "Rules",
    "Site",
    "as_dict",
    "as_lines",
    "check_limits",
    "check_size",
    "depot_loads",
    "distance_matrix",
    "flag",
    "generated_family",
    "input_files",
    "listing",
    "naming",
    "prices_in_words",
    "read",
    "read_bytes",
    "read_results",
    "ring_measures",
    "rules_in_words",
    "split_list",
    "unwrapped",
]
