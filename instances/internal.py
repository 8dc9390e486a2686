"""What the other packages use beyond the public names. It is no promise to users, and may change."""

from instances.checking.limit_faults import RingMeasure, depot_loads, ring_measures
from instances.edits.plan_file import PlanFile, read_plan
from instances.edits.routes import routed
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
from instances.loading.reading import Reading, read
from instances.options.columns import split_list
from instances.options.instance import OPTIONS, InstanceOptions
from instances.options.kinds import CAPACITY, COST, FILE, IDS, IDS_OR_NUMBERS, LENGTH, PRICE, flag
from instances.options.option import Option
from instances.options.reading import ReadingOptions
from instances.options.rules import AXES, LINK_RULES, RULES, RuleOptions
from instances.problem.distances import GEOGRAPHIC_RULES, Array, distance_matrix
from instances.problem.ring_limits import LIMIT_TOLERANCE, RingLimits
from instances.problem.rules import BARRED, REQUIRED, Rules
from instances.problem.sites import Site
from instances.problem.sphere import EARTH_RADIUS_KM, unwrapped
from instances.problem.streets import Streets
from instances.problem.ways import legs_of, route_along, vertices_of, ways_between
from instances.protection.cuts import ALL_SLOTS, CutWitness, cut_row
from instances.protection.model import Cycle, ProtectedModel
from instances.protection.rows import Row
from instances.protection.variables import Slot
from instances.readers.formats.certificate_json import (
    CERTIFICATE_FORMAT,
    LIMITED_CERTIFICATE_FORMAT,
    PROTECTED_CERTIFICATE_FORMAT,
    TWINS_CERTIFICATE_FORMAT,
    check_limits,
)
from instances.readers.formats.generated import generated_family
from instances.readers.formats.results_csv import OutsideResult, read_results
from instances.readers.geography.reference_systems import WGS_84, points_in_system
from instances.readers.raw.extras import gis_library
from instances.readers.raw.files import read_bytes

__all__ = [
    "ALL_SLOTS",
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
    "LINK_RULES",
    "MAX_BRANCH_DEPTH",
    "MAX_CERTIFICATE_BYTES",
    "MAX_DEPTH",
    "MAX_SITES",
    "MIB",
    "NO_DEPOT",
    "OPTIONS",
    "PRICE",
    "PROTECTED_CERTIFICATE_FORMAT",
    "REQUIRED",
    "RULES",
    "SINGULAR_UNITS",
    "TWINS_CERTIFICATE_FORMAT",
    "WGS_84",
    "Array",
    "CutWitness",
    "Cycle",
    "Draft",
    "InstanceOptions",
    "Option",
    "OutsideResult",
    "PlanFile",
    "ProtectedModel",
    "Reading",
    "ReadingOptions",
    "RingLimits",
    "RingMeasure",
    "Row",
    "RuleOptions",
    "Rules",
    "Site",
    "Slot",
    "Streets",
    "as_dict",
    "as_lines",
    "check_limits",
    "check_size",
    "cut_row",
    "depot_loads",
    "distance_matrix",
    "flag",
    "generated_family",
    "gis_library",
    "legs_of",
    "listing",
    "naming",
    "points_in_system",
    "prices_in_words",
    "read",
    "read_bytes",
    "read_plan",
    "read_results",
    "ring_measures",
    "route_along",
    "routed",
    "rules_in_words",
    "split_list",
    "unwrapped",
    "vertices_of",
    "ways_between",
]
