"""Measure a file's sites along the lines of `--network`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from instances.errors import InputError
from instances.options.reading import ReadingOptions
from instances.problem.distances import Array
from instances.problem.sites import SiteList
from instances.readers.geography.reference_systems import WGS_84, is_undefined, points_in_degrees
from instances.readers.raw.read_log import ReadLog
from instances.readers.streets.files import read_lines
from instances.readers.streets.lines import Lines


def with_streets(listed: SiteList, path: Path, options: ReadingOptions, log: ReadLog) -> SiteList:
    """Its matrices then hold the lengths with their price factors. `listed` must know if it is geographic."""
    # SciPy and Shapely take a while to load.
    from instances.readers.streets.distances import street_distances
    from instances.readers.streets.joining import Ground, joined
    from instances.readers.streets.untidy import Survey

    if any(site.point is None for site in listed.sites):
        raise InputError("--network needs the sites' positions, and the file has only costs")
    sites = np.array([site.point for site in listed.sites], np.float64)[:, :2]
    ground = Ground(listed.geographic, tuple(sites[np.argsort(sites[:, 1])[len(sites) // 2]].tolist()))
    with log.second_file(path) as own:
        lines = read_lines(path, options.network_layer, options.encoding, own)
        points, starts = _in_degrees(lines, log.system) if listed.geographic else lines.points, lines.starts
        factors = lines.factors(options.price_factor)[lines.feature[starts]]
        streets = joined(points[starts], points[starts + 1], factors, sites, ground)
        survey = Survey(streets, listed.sites, ground)
        survey.check_place()
        own.warnings = [text.replace("--layer NAME", "--network-layer NAME") for text in own.warnings]
        own.warnings += survey.warnings()
    log.network = f"the {len(starts):,} segments of {path}{own.format}"
    if options.price_factor:
        log.network += (
            f", of which {np.count_nonzero(factors != 1):,} have a price factor in {options.price_factor!r}"
        )
    priced, lengths = street_distances(streets)
    return replace(listed, matrices=(priced, priced), streets=streets, street_lengths=lengths)


def _in_degrees(lines: Lines, sites_system: str | None) -> Array:
    """Lines that name no system are in degrees if they can be, and otherwise in the sites' system."""
    are_degrees = (np.abs(lines.points) <= (180, 90)).all()
    own = None if is_undefined(lines.crs) else lines.crs
    system = own or (WGS_84 if are_degrees else sites_system or WGS_84)
    points = points_in_degrees(lines.points, system)
    for k in np.flatnonzero(~(np.abs(points) <= (180, 90)).all(axis=1))[:1]:
        raise InputError(
            f"feature {lines.feature[k] + 1}: {tuple(lines.points[k].tolist())} is no longitude and "
            "latitude, which the sites have; save the layer with its system, or in WGS 84"
        )
    return points
