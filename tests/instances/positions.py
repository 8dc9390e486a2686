"""The same positions in several notations."""

from tests.instances.valley import parts, sheet


def written(pattern):
    return lambda p: (pattern.format(*parts(p.lat), "S"), pattern.format(*parts(p.lon), "W"))


def split(p):
    return *parts(p.lat), "S", *parts(p.lon), "W"


def signed_split(p):
    return -parts(p.lat)[0], *parts(p.lat)[1:], -parts(p.lon)[0], *parts(p.lon)[1:]


def decimal_minutes(p):
    return [part for angle in (p.lat, p.lon) for part in (int(angle), f"{abs(angle) % 1 * 60:.3f}")]


SAME = {
    **{
        header: sheet(header)
        for header in (
            "stop_lat,stop_lon",
            "decimalLatitude,decimalLongitude",
            "INTPTLAT,INTPTLON",
            "Lat_WGS84,Long_WGS84",
            "GPS Latitude (deg),GPS Longitude (deg)",
            "Breitengrad,Längengrad",
        )
    },
    "both kinds, prefixed": sheet("POINT_X,POINT_Y,site_lat,site_lon", lambda p: (3e5, 6e6, p.lat, p.lon)),
    "repeated with fewer digits": sheet("X,Y,lat,lon", lambda p: (f"{p.lon:.6f}", p.lat, p.lat, p.lon)),
    "projected too": sheet("X,Y,LATITUDE,LONGITUDE", lambda p: (93e3 * p.lon, 111e3 * p.lat, p.lat, p.lon)),
    "decimal and split": sheet(
        "LAT_DEGREES,LON_DEGREES,LAT_DECIMAL,LON_DECIMAL", lambda p: (33, 70, p.lat, p.lon)
    ),
    "merged by pandas": sheet("pop_x,pop_y,lon_lat", lambda p: (5, 6, f"{p.lon}, {p.lat}")),
    "packed": sheet(cells=written("{:03}{:02}{:02}{}")),
    "letters": sheet(cells=written("{}d{}m{}s{}")),
    "split, by marks": sheet("Lat °,Lat ',Lat \",Lon °,Lon ',Lon \"", signed_split),
    "split, in Spanish": sheet("lat_grados,lat_minutos,lat_seg,lon_grados,lon_minutos,lon_seg", signed_split),
    "split, with the part first": sheet(
        "NB_DG_LAT,NB_MN_LAT,NB_SC_LAT,NB_DG_LON,NB_MN_LON,NB_SC_LON", signed_split
    ),
    "x and y in one": sheet("coord_x_y", lambda p: [f"{p.lon},{p.lat}"]),
    "a geometry": sheet("geometry", lambda p: [f'{{"type": "Point", "coordinates": [{p.lon}, {p.lat}]}}']),
    "marks": sheet(cells=written("{}°{}'{}\"{}")),
    "typographic marks": sheet(cells=written("{3} {0}º {1}′ {2},0″"), delimiter=";"),
    "spaces": sheet(cells=written("{} {} {} {}")),
    "colons": sheet(cells=written("-{}:{}:{}")),
    "split": sheet("lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir", split),
    "split, short": sheet("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW", split),
    "split, bare": sheet("Latitude,min,sec,N/S,Longitude,min,sec,E/W", split),
    "split, merged headings": sheet("Latitude,,,,Longitude,,,", split),
    "split, in brackets": sheet("Lat (deg),Lat (min),Lat (sec),Lon (deg),Lon (min),Lon (sec)", signed_split),
    "split, decimal minutes": sheet("lat_degrees,lat_minutes,lon_degrees,lon_minutes", decimal_minutes),
    "split, as exponents": sheet(
        "lat,lat_m,lat_s,lon,lon_m,lon_s", lambda p: [f"{n:E}" for n in signed_split(p)]
    ),
    "hemispheres": sheet(
        "lat,lon,lat_hemisphere,lon_hemisphere", lambda p: (-p.lat, -p.lon, "South", "west")
    ),
    "hemispheres and signs": sheet("lat,ns,lon,ew", lambda p: (p.lat, "S", p.lon, "W")),
    "a box": sheet("lat,lat_min,lat_max,lon,lon_min,lon_max", lambda p: (p.lat, 1, 2, p.lon, 3, 4)),
    "a street's direction": sheet("dir,lat,lon", lambda p: ("N", p.lat, p.lon)),
    "one column": sheet("coordinates", lambda p: [f"{p.lat}, {p.lon}"]),
    "one column, unquoted": sheet("Geo Point", lambda p: [f"{p.lat},{p.lon}"], delimiter=";"),
    "one column, with the address": sheet("Location 1", lambda p: [f"1 Main St\nTown\n({p.lat}, {p.lon})"]),
    "one column, turned": sheet("lon_lat", lambda p: [f"{p.lon} {p.lat}"]),
    "one column, with marks": sheet("GPS", lambda p: [" ".join(written("{}°{}'{}\"{}")(p))]),
    "well-known text": sheet("geom", lambda p: [f"SRID=4326;POINT Z({p.lon} {p.lat} 12)"]),
}
