"""From a source and the user's options to its sites, with a log of how they were read."""

import os
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from instances.errors import InputError, listing, naming
from instances.limits import check_site_count
from instances.loading.chosen_sites import own_fields, promote
from instances.loading.length_units import with_column_in
from instances.loading.random_depots import DEFAULT_SEED
from instances.loading.second_files import SecondFile
from instances.options.kinds import flag
from instances.options.reading import NETWORK_KEYS, ReadingOptions
from instances.problem.distances import GEOGRAPHIC_RULES
from instances.problem.site_rules import misplaced_rules
from instances.problem.sites import EXPLICIT, SiteList
from instances.readers import begin, files_of, instance_name, read_sites
from instances.readers.formats.bundled import BUNDLED, bundled_sites
from instances.readers.formats.generated import generated_family, generated_sites
from instances.readers.geography.reference_systems import in_degrees
from instances.readers.geography.unlikely_positions import look_like_degrees, position_warnings
from instances.readers.matrices.lengths import with_matrix, with_own_matrix_evened
from instances.readers.raw.read_log import ReadLog
from instances.readers.streets.reading import with_streets


@dataclass(frozen=True, eq=False)
class Reading:
    """All that an instance takes from files. Random depots and α come later."""

    source: str
    name: str
    listed: SiteList
    rule: str
    log: ReadLog
    network: Path | None = None
    """The file of the streets, which an option or the source itself names."""

    @property
    def geographic(self) -> bool:
        """Whether the points are longitude and latitude."""
        return self.rule in GEOGRAPHIC_RULES or (self.rule == EXPLICIT and self.listed.geographic)

    @property
    def unit(self) -> str | None:
        """Of the distances, where it is known."""
        is_on_earth = self.rule in GEOGRAPHIC_RULES or (self.network and self.geographic)
        return "km" if is_on_earth else self.log.matrix_unit

    def files(self, options: ReadingOptions) -> list[Path]:
        """Every file that `read` opened."""
        own = Path(self.source) if is_file(self.source) else None
        given = (own, options.depots_file, options.candidates_file, options.matrix, self.network)
        return [file for path in given if path for file in files_of(path)]

    @property
    def names(self) -> set[str]:
        """All that a site may be called."""
        return {name for site in self.listed.sites for name in (site.id, site.label) if name}

    @property
    def warnings(self) -> list[str]:
        """The warnings, each with the source's name."""
        return [f"{self.source}: {warning}" for warning in self.log.warnings]


def read(
    source: str | os.PathLike[str], options: ReadingOptions, paper_depots: int = 0, seed: int = DEFAULT_SEED
) -> Reading:
    """Read a file, a bundled name with so many of the paper's depots, or a family. Raises InputError."""
    source, log = os.fspath(source), ReadLog(warnings=list(options.warnings))
    with naming(source), log.blaming_the_encoding():
        try:
            name, listed = _sites(source, options, paper_depots, seed, log)
        except MemoryError:
            raise InputError("there is not enough memory to read it") from None
        rule = _choose_rule(listed, options.distance)
    reading = Reading(source, name, listed, rule, log)
    if is_file(source) and listed.tsplib_rule is None and listed.sites[0].point:
        is_guess = rule == "euclidean" and not (options.distance or listed.rule)
        if is_guess and look_like_degrees(listed.sites):
            log.warn(
                "x and y look like longitude and latitude, but are measured as planar, which distorts them. "
                "If x is the longitude, use --distance haversine; to keep them planar, --distance euclidean"
            )
        for warning in position_warnings(listed.sites, geographic=reading.geographic):
            log.warn(warning)
    for warning in misplaced_rules(listed.sites):
        log.warn(warning)
    unit = reading.unit if rule == EXPLICIT or reading.geographic else log.plane_unit
    for rule_name in log.length_units:
        listed = with_column_in(unit, rule_name, listed, log)
    with naming(source):
        return _along_streets(replace(reading, listed=listed), options)


def is_file(source: str) -> bool:
    """Whether it is neither a bundled name nor a generated family."""
    return source not in BUNDLED and not generated_family(source)


def _along_streets(reading: Reading, options: ReadingOptions) -> Reading:
    """As it is, unless the options or its own file name a network."""
    listed, own = reading.listed, reading.listed.network or ReadingOptions()
    if not options.network:
        given = {name: getattr(options, name) or getattr(own, name) for name in NETWORK_KEYS}
        options = replace(options, **given)
    if not options.network:
        for name in filter(partial(getattr, options), NETWORK_KEYS):
            raise InputError(f"{flag(name)} is a part of --network, so it needs that")
        return reading
    if options.distance not in (None, "euclidean", "haversine") or (listed.matrices and not options.distance):
        raise InputError(
            "--network gives the distances, so it goes with no matrix, and no rule that rounds them"
        )
    listed = with_streets(
        replace(listed, geographic=reading.geographic), options.network, options, reading.log
    )
    return replace(reading, listed=listed, rule=EXPLICIT, network=options.network)


def _sites(
    source: str, options: ReadingOptions, paper_depots: int, seed: int, log: ReadLog
) -> tuple[str, SiteList]:
    others = SecondFile.all_of(options)
    optional = tuple(name for other in others for name in own_fields(other.role))
    if source in BUNDLED:
        begin("bundled", (), options, log)
        name, listed = source, bundled_sites(source, paper_depots)
        log.role = "the paper's depots" if paper_depots else "none"
    elif generated_family(source):
        begin("generated", (), options, log)
        name, listed = source, generated_sites(source, seed)
    else:
        name = instance_name(Path(source))
        listed = read_sites(Path(source), replace(options, optional_columns=optional), log)
    if not listed.sites:
        raise InputError("there is no customer")
    listed = in_degrees(listed, options.crs, log, is_shared=bool(others))
    for other in others:
        listed = other.added_to(listed, options, log)
    for field in optional:
        if options.columns.get(field) and field not in log.columns:
            raise InputError(
                f"--columns: no column is called {options.columns[field]!r}, in any of the files"
            )
    check_site_count(len(listed.sites))
    if options.depot_ids:
        listed = replace(listed, sites=promote(listed.sites, options.depot_ids))
        log.add_role(f"depots {listing(options.depot_ids)}")
    if options.matrix:
        listed = with_matrix(listed, options.matrix, options, log)
    elif options.symmetrize:
        listed = with_own_matrix_evened(listed, options, log)
    return name, listed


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
