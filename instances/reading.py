"""From a source and the user's options to its sites, with an account of how they were read."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from instances.account import Account
from instances.bundled import BUNDLED, bundled_sites
from instances.chosen_depots import promote, with_depots
from instances.distances import GEOGRAPHIC_RULES
from instances.doubts import look_like_degrees, position_doubts
from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.options import Options
from instances.readers import begin, files_of, instance_name, read_sites
from instances.readers.matrices.lengths import with_matrix, with_own_matrix_evened
from instances.reference import in_degrees
from instances.site_rules import misplaced_rules
from instances.sites import EXPLICIT, SiteList
from instances.spoke_unit import with_max_spoke_in


@dataclass(frozen=True, eq=False)
class Reading:
    """All that an instance takes from files. Random depots and α come later."""

    source: str
    name: str
    listed: SiteList
    rule: str
    account: Account

    @property
    def geographic(self) -> bool:
        """Whether the points are longitude and latitude."""
        return self.rule in GEOGRAPHIC_RULES or (self.rule == EXPLICIT and self.listed.geographic)

    @property
    def unit(self) -> str | None:
        """Of the distances, where it is known."""
        return "km" if self.rule in GEOGRAPHIC_RULES else self.account.matrix_unit

    @property
    def names(self) -> set[str]:
        """All that a site may be called."""
        return {name for site in self.listed.sites for name in (site.id, site.label) if name}

    @property
    def warnings(self) -> list[str]:
        """The doubts, each with the source's name."""
        return [f"{self.source}: {doubt}" for doubt in self.account.warnings]


def read(source: str | os.PathLike[str], options: Options, paper_depots: int = 0) -> Reading:
    """Read a file, or a bundled name with so many of the paper's depots. Raises InputError."""
    source, account = os.fspath(source), Account(warnings=list(options.doubts))
    with naming(source), account.blaming_the_encoding():
        try:
            name, listed = _sites(source, options, paper_depots, account)
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
        rule = _choose_rule(listed, options.distance)
    reading = Reading(source, name, listed, rule, account)
    if source not in BUNDLED and listed.tsplib_rule is None and listed.sites[0].point:
        is_guess = rule == "euclidean" and not (options.distance or listed.rule)
        if is_guess and look_like_degrees(listed.sites):
            account.warn(
                "x and y look like longitude and latitude, but are measured as planar, which distorts them. "
                "If x is the longitude, use --distance haversine; to keep them planar, --distance euclidean"
            )
        for doubt in position_doubts(listed.sites, geographic=reading.geographic):
            account.warn(doubt)
    for doubt in misplaced_rules(listed.sites):
        account.warn(doubt)
    unit = reading.unit if rule == EXPLICIT or reading.geographic else account.plane_unit
    return replace(reading, listed=with_max_spoke_in(unit, listed, account))


def input_files(source: str, options: Options) -> list[Path]:
    """Every file that `read` opens."""
    given = (None if source in BUNDLED else Path(source), options.depots_file, options.matrix)
    return [file for path in given if path for file in files_of(path)]


def _sites(source: str, options: Options, paper_depots: int, account: Account) -> tuple[str, SiteList]:
    if source in BUNDLED:
        begin("bundled", (), options, account)
        name, listed = source, bundled_sites(source, paper_depots)
        account.role = "the paper's depots" if paper_depots else "none"
    else:
        name, listed = instance_name(Path(source)), read_sites(Path(source), options, account)
    if not listed.sites:
        raise InputError("there is no customer")
    listed = in_degrees(listed, options.crs, account, is_shared=bool(options.depots_file))
    if options.depots_file:
        with account.second_file(options.depots_file) as own:
            listed = _with_depots_file(listed, options.depots_file, options, own)
        account.add_role(f"depots from {options.depots_file} ({own.position})")
    check_site_count(len(listed.sites))
    if options.depot_ids:
        listed = replace(listed, sites=promote(listed.sites, options.depot_ids))
        account.add_role(f"depots {listing(options.depot_ids)}")
    if options.matrix:
        listed = with_matrix(listed, options.matrix, options, account)
    elif options.symmetrize:
        listed = with_own_matrix_evened(listed, options, account)
    return name, listed


def _with_depots_file(listed: SiteList, path: Path, options: Options, own: Account) -> SiteList:
    """The second file is read with the user's columns if it has them, and else by its own headings."""
    plain = Options(
        distance=options.distance, matrix=options.matrix, encoding=options.encoding, depot_ids=("every site",)
    )
    part = "sheet" if path.suffix.lower() in (".xlsx", ".xlsm") else "layer"
    plain = replace(plain, **{part: options.depots_layer})  # type: ignore[arg-type]
    columns = {
        field: heading
        for field, heading in options.columns.items()
        if field not in ("role", "weight", "hub_cost", "on_ring", "max_spoke")
    }
    has_columns = columns and _has_columns(path, replace(plain, columns=columns))
    depots = read_sites(path, replace(plain, columns=columns) if has_columns else plain, own)
    has_own_system = depots.geographic or depots.crs is not None
    depots = in_degrees(depots, None if has_own_system else options.crs, own, is_shared=True)
    if options.distance == "haversine" and depots.geographic != listed.geographic:
        listed, depots = replace(listed, geographic=True), replace(depots, geographic=True)
    if "role" in own.columns and not all(site.is_depot for site in depots.sites):
        own.warn("every site of it becomes a depot, whatever its role")
    joined = with_depots(listed, depots, own)
    if all(site.is_depot for site in joined.sites):
        raise InputError("it makes every site a depot; choose its sheet or layer with --depots-layer")
    own.warnings = [doubt.replace(f"--{part} NAME", "--depots-layer NAME") for doubt in own.warnings]
    return joined


def _has_columns(path: Path, options: Options) -> bool:
    try:
        read_sites(path, options, Account())
    except InputError as error:
        return "--columns" not in str(error)
    return True


def _choose_rule(listed: SiteList, distance: str | None) -> str:
    if distance is None and listed.matrices:
        return EXPLICIT
    rule = distance or listed.rule or ("haversine" if listed.geographic else "euclidean")
    if rule == "tsplib":
        if listed.tsplib_rule is None:
            raise InputError("distance 'tsplib' needs a TSPLIB file: there is no such rule here")
        return listed.tsplib_rule
    if any(site.point is None for site in listed.sites):
        raise InputError(f"distance {rule!r} needs coordinates, and the file has only costs")
    if listed.geographic and rule not in GEOGRAPHIC_RULES:
        raise InputError(
            f"distance {rule!r} is for x and y, but the sites have latitude and longitude; use 'haversine'"
        )
    if rule == "haversine" and any(len(site.point or ()) > 2 for site in listed.sites):
        raise InputError(
            "distance 'haversine' needs longitude and latitude, but the sites have 3 coordinates"
        )
    if rule == "haversine":
        replace(listed, geographic=True)  # checks the ranges
    return rule
