"""What a file says about its sites, before the options of `load` apply."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from unicodedata import normalize

from instances.errors import InputError, listing
from instances.options.reading import ReadingOptions
from instances.options.rules import SITE_VALUES, RuleOptions
from instances.problem.distances import Array
from instances.problem.streets import Streets
from instances.problem.validation import point_fault, weight_fault

ROLES = ("depot", "customer", "candidate")
"""In the order of an instance's sites."""

EXPLICIT = "explicit"
"""In place of a distance rule: the costs are the file's matrices."""


@dataclass(frozen=True)
class Site:
    """One site, and the place in its file to name in a message."""

    id: str
    place: str
    point: tuple[float, ...] | None
    is_depot: bool = False
    weight: float = 1.0
    label: str = ""
    """Its name, where that cannot be its id."""
    attributes: Mapping[str, str] = field(default_factory=dict)
    """The file's other columns, which results give back."""
    rules: Mapping[str, float] = field(default_factory=dict)
    """Its own, of those that SITE_VALUES names."""
    is_candidate: bool = False
    demand_fault: str | None = None
    """Why its demand cannot be used. That is an error only under a capacity."""
    service_time: float = 0.0
    """What a routing file counts towards a ring's length for a visit."""

    def in_role(self, role: str) -> "Site":
        """As one of ROLES."""
        return replace(self, is_depot=role == "depot", is_candidate=role == "candidate")

    def with_demand(self, read: Callable[[], float]) -> "Site":
        """With the demand that `read` gives, or with the reason why there is none."""
        try:
            fault = SITE_VALUES["demand"].fault(demand := read())
        except InputError as error:
            fault = str(error)
        if fault:
            return replace(self, demand_fault=fault)
        return replace(self, rules={**self.rules, "demand": demand})

    @property
    def role(self) -> str:
        """Depot, customer or candidate."""
        return "depot" if self.is_depot else "candidate" if self.is_candidate else "customer"

    @property
    def where(self) -> str:
        """Its place and its id, to start a message."""
        return f"{self.place} ({self.id!r})" if self.place else f"{self.role} {self.id!r}"


@dataclass(frozen=True, eq=False)
class SiteList:
    """A file's sites in its own order, and how it measures between them."""

    sites: tuple[Site, ...]
    geographic: bool = False
    """Whether points are longitude and latitude."""
    rule: str | None = None
    """The file's own distance rule. By default that is its matrices, or else follows from `geographic`."""
    matrices: tuple[Array, Array] | None = None
    """Routing and assignment costs, in the order of `sites`."""
    factors: tuple[float, float] = (1.0, 1.0)
    tsplib_rule: str | None = None
    """What `tsplib` stands for here: a rule, EXPLICIT, or None if it has no meaning."""
    crs: str | None = None
    """The reference system that the file names for its x and y."""
    has_bare_axes: bool = False
    """Whether its headings say only x and y, and so not which is the easting."""
    stated_degrees: Array | None = None
    """Each site's longitude and latitude, or NaN, if other columns give the places of x and y so."""
    rules: RuleOptions = field(default_factory=RuleOptions)
    """Those that the file gives for all its sites."""
    fleet: float | None = None
    """A routing file's most rings at all depots together."""
    network: ReadingOptions | None = None
    """What an instance's JSON says of its streets."""
    streets: Streets | None = None
    street_lengths: Array | None = None
    """Of the ways whose prices the matrices hold."""

    def __post_init__(self) -> None:
        places: dict[str, str] = {}
        for site in self.sites:
            if not site.id.strip():
                raise InputError(f"{site.place}: the id is empty")
            if site.id in places:
                raise InputError(f"{site.place}: id {site.id!r} is repeated, first at {places[site.id]}")
            places[site.id] = site.place
            amounts = (SITE_VALUES[name].fault(value) for name, value in site.rules.items())
            fault = weight_fault(site.weight) or next(filter(None, amounts), None)
            if site.point and not fault:
                fault = point_fault(site.point[0], site.point[1], geographic=self.geographic)
                if fault and self.geographic:
                    fault += ". Are the two swapped, or projected in another system (--crs)?"
            if fault:
                raise InputError(f"{site.where}: {fault}")


def site_named(wanted: str, sites: Sequence[Site], what: str = "id") -> str:
    """The one id, or else label, that differs only as no user could see: in its kind of space or accent."""
    seen = normalize("NFKC", wanted).split()
    for name in ("id", "label"):
        matches = [
            site.id for site in sites if seen and normalize("NFKC", getattr(site, name)).split() == seen
        ]
        if len(matches) == 1:
            return matches[0]
        if matches and name == "label":
            raise InputError(
                f"{len(matches)} sites are called {wanted!r}; give one of their ids, {listing(matches)}"
            )
    nearest = get_close_matches(wanted, {name for site in sites for name in (site.id, site.label)}, n=1)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
    raise InputError(f"unknown {what} {wanted!r}: no site has it{hint}")
