"""Sheets with unusual headings."""

import math
import struct

from tests.instances.valley import PLACES, parts, sheet


def unsigned(p):
    return -p.lat, -p.lon


def written(latitude, longitude):
    return lambda p: (latitude.format(*parts(p.lat)), longitude.format(*parts(p.lon)))


def mercator(p):
    return 6378137 * math.radians(p.lon), 6378137 * math.asinh(math.tan(math.radians(p.lat)))


def sizes(p):
    return 8.5 + len(p.name), 20.25 + 3 * PLACES.index(p)


def with_units(text, units):
    header, body = text.split("\n", 1)
    return f"{header}\n{units}\n{body}"


LANGUAGES = [
    "緯度（世界測地系）,経度（世界測地系）",
    "所在地_緯度,所在地_経度",
    "纬度WGS84,经度WGS84",
    "위도(WGS84),경도(WGS84)",
    '"Широта, град.","Долгота, град."',
    "Широта,Довгота",
    "Географска ширина,Географска дължина",
    "Γεωγραφικό πλάτος,Γεωγραφικό μήκος",
    "Szerokość geograficzna,Długość geograficzna",
    "Zeměpisná šířka,Zeměpisná délka",
    "Szélesség,Hosszúság",
    "Breedtegraad,Lengtegraad",
    "Breddegrad,Længdegrad",
    "Leveysaste,Pituusaste",
    "ENLEM,BOYLAM",
    "X座標(緯度),Y座標(経度)",
    "nördl. Breite,östl. Länge",
    "دائرة العرض,خط الطول",
    "Lintang,Bujur",
    "Vĩ độ,Kinh độ",
    "ละติจูด,ลองจิจูด",
    "خط العرض,خط الطول",
    "عرض جغرافیایی,طول جغرافیایی",
    "קו רוחב,קו אורך",
    "अक्षांश,देशांतर",
    "ＬＡＴ（度）,ＬＯＮ（度）",
]
SAME = {
    **{header: sheet().replace("lat,lon", header) for header in LANGUAGES},
    **{
        header: sheet(header, unsigned)
        for header in (
            "Lat (°S),Lon (°W)",
            "Latitude S,Longitude W",
            "Latitud Sur,Longitud Oeste",
            "南緯,西経",
        )
    },
    "signs below a hemisphere": sheet("Lat (°S),Lon (°W)"),
    "s for start": sheet("lat_s,lon_s").replace("_s", " (s)"),
    "split, in Japanese": sheet(
        "南緯(度),南緯(分),南緯(秒),西経(度),西経(分),西経(秒)", lambda p: (*parts(p.lat), *parts(p.lon))
    ),
    "packed beside decimal": sheet(
        "緯度(度分秒),経度(度分秒),緯度(十進),経度(十進)", lambda p: (332445, 703739, p.lat, p.lon)
    ),
    "letter inside": sheet(cells=written("{}S{:02}'{:02}\"", "{}W{:02}'{:02}\"")),
    "letter inside, packed": sheet(cells=written("{}s{:02}{:02}", "{:03}w{:02}{:02}")),
    "Japanese marks": sheet(cells=written("南緯{}度{}分{}秒", "西経{}度{}分{}秒")),
    "Russian hemispheres": sheet(cells=written("{}°{}′{}″ ю. ш.", "{}°{}′{}″ з. д.")),
    "Arabic digits": sheet().translate(str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")),
    "full width in one column": sheet("座標", lambda p: [f"{p.lat}，{p.lon}".replace(".", "．")]),
    "a row of units": with_units(sheet(), ",,[°],[°]"),
    "rows of types and units": with_units(sheet(), "string,string,float,float\n-,-,deg,deg"),
    "units with hemispheres": with_units(sheet(cells=unsigned), ",,degrees_south,degrees_west"),
    "dBase types": sheet(delimiter=";").replace(
        "name;role;lat;lon", "NAME,C,40;ROLE,C,9;LAT,N,9,4;LON,N,9,4"
    ),
    "Mercator beside degrees": sheet("X,Y,緯度,経度", lambda p: (*mercator(p), p.lat, p.lon)),
    "Mercator in thousands": sheet(
        "X,Y,LAT_DD,LON_DD", lambda p: (*(f"{metres:,.1f}" for metres in mercator(p)), p.lat, p.lon)
    ),
    "dashes for units": with_units(sheet("coordinates", lambda p: [f"{p.lat}, {p.lon}"]), "-,-,deg"),
    "Mercator beside one column": sheet("X,Y,Location", lambda p: (*mercator(p), f"({p.lat}, {p.lon})")),
    "x and y repeat the degrees": sheet("X,Y,LAT_DD,LON_DD", lambda p: (p.lat, p.lon, p.lat, p.lon)),
    "merged by pandas": sheet("pop_x,pop_y,широта,долгота", lambda p: (*sizes(p), p.lat, p.lon)),
    "sizes beside degrees": sheet("Breite,Länge,gps_lat,gps_lon", lambda p: (*sizes(p), p.lat, p.lon)),
    "sizes beside one column": sheet("Breite,Länge,Koordinaten", lambda p: (*sizes(p), f"{p.lat}, {p.lon}")),
    "degrees that could be sizes": sheet("Breite,Länge,pop_x,pop_y", lambda p: (p.lat, p.lon, *sizes(p))),
    "binary, big-endian with z": sheet(
        "geom", lambda p: ["\\x" + struct.pack(">BII3d", 0, 0xA0000001, 4326, p.lon, p.lat, 9).hex()]
    ),
    "a very long cell": sheet(
        "lat,lon,outline", lambda p: (p.lat, p.lon, "1 2," * 40_000 * (p is PLACES[0]))
    ),
}
