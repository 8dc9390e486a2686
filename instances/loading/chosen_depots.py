"""Depots that the user names by id, or brings in a second file."""

from collections.abc import Sequence
from dataclasses import replace

from instances.errors import InputError, listing
from instances.problem.sites import Site, SiteList, site_named
from instances.readers.raw.read_log import ReadLog


def promote(sites: Sequence[Site], depot_ids: Sequence[str]) -> tuple[Site, ...]:
    """The sites, with these as depots. A label serves too, if only one site has it."""
    known = {site.id for site in sites}
    promoted = set()
    for wanted in depot_ids:
        site_id = wanted if wanted in known else site_named(wanted, sites, "depot id")
        if site_id in promoted:
            raise InputError(f"depot id {wanted!r} is given twice")
        promoted.add(site_id)
    return tuple(replace(site, is_depot=True) if site.id in promoted else site for site in sites)


def with_depots(listed: SiteList, depots: SiteList, log: ReadLog) -> SiteList:
    """The sites and then the depots. One that both files have, by name and position, counts once."""
    if not depots.sites:
        raise InputError("it holds no site")
    first, theirs = listed.sites[0].point, depots.sites[0].point
    if listed.geographic != depots.geographic or len(first or ()) != len(theirs or ()):
        raise InputError(
            f"it has {_kind(depots)}, but the sites have {_kind(listed)}; --crs converts x and y"
        )
    if listed.matrices:
        raise InputError("it cannot add sites to a cost matrix; name existing ones with --depot-ids")
    present = {(name, site.point): site.id for site in listed.sites for name in (site.id, site.label) if name}
    same = {depot.id: present.get((depot.label or depot.id, depot.point)) for depot in depots.sites}
    new = [depot for depot in depots.sites if same[depot.id] is None]
    taken, prefix = {site.id for site in listed.sites}, ""
    if clashes := [depot.id for depot in new if depot.id in taken]:
        while any(prefix + depot.id in taken for depot in new):
            prefix += "D"
        if not all(
            map(str.isdigit, clashes)
        ):  # numbers are only rows, but a name in both files may be one site
            log.warn(f"{listing(clashes)} is also a site elsewhere, so each depot's id starts with {prefix}")
    added = (replace(depot, id=prefix + depot.id, is_depot=True) for depot in new)
    return replace(
        listed, sites=(*promote(listed.sites, list(dict.fromkeys(filter(None, same.values())))), *added)
    )


def _kind(listed: SiteList) -> str:
    if listed.sites[0].point is None:
        return "no positions"
    return (
        "latitude and longitude" if listed.geographic else f"{len(listed.sites[0].point)} planar coordinates"
    )
