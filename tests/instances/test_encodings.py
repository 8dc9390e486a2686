"""Files that do not say their encoding."""

import pytest

from flows.planning.plan import make_plan
from instances import InputError, InputWarning, load
from tests.instances.layers import written_by_gdal
from tests.instances.valley import NAMES, assert_is_the_valley, sheet

FOREIGN = {
    "cp1250": "Węzeł Łęgi",
    "iso8859-2": "Třebíč",
    "windows-1251": "Узел Ольха",
    "koi8-r": "Узел Ольха",
    "cp1253": "Κόμβος",
    "cp1254": "Beşiktaş",
    "cp1257": "Šiaulių stotis",
    "cp852": "Węzeł Łęgi",
    "windows-874": "ชุมสาย",
    "932": "青葉局①",
    "gbk": "青松机房",
    "big5": "青松機房",
    "euc-kr": "솔빛국사",
}


def renamed(name, encoding):
    codec = encoding.replace("windows-", "cp")
    return sheet().replace(NAMES[0], name).encode(codec)


@pytest.mark.parametrize("encoding", FOREIGN)
def test_the_option_reads_it_and_without_it_the_encoding_is_blamed(write, refusal, encoding):
    name = FOREIGN[encoding]
    content = renamed(name, encoding)
    assert_is_the_valley(load(write("s.csv", content), encoding=encoding), (name, *NAMES[1:]))
    assert "--encoding" in refusal("s.csv", content, depot_ids=[name])


def test_a_standard_stands_for_the_larger_code_page_of_windows(write):
    assert load(write("s.csv", renamed("髙橋①", "cp932")), encoding="shift_jis").ids[0] == "髙橋①"


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2", "cp1254"])
def test_garbled_names_are_doubted(doubted, encoding):
    assert "read as Windows-1252" in doubted("s.csv", renamed(FOREIGN[encoding], encoding))[1]


def test_western_names_raise_no_doubt(write):
    names = (
        "L’Haÿ-les-Roses São João Þórshöfn Ærøskøbing Großräschen ¿Qué? Nº 5 Forlì Šanghai 40 m³ £20 «Œuf»"
    )
    assert load(write("s.csv", renamed(names, "cp1252"))).ids[0] == names


@pytest.mark.parametrize("unicode", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_that_is_plainly_unicode_stays_so(write, unicode):
    assert_is_the_valley(load(write("s.csv", sheet().encode(unicode)), encoding="cp1251"))


def test_it_serves_the_depots_the_matrix_the_links_and_a_spec(write):
    files = {
        "sites.csv": "name\nMłyn\nŻabno\n",
        "depots.csv": "name\nŁęgi\n",
        "roads.csv": "from,to,km\nŁęgi,Młyn,1\nŁęgi,Żabno,2\nMłyn,Żabno,3\n"
        "Młyn,Łęgi,1\nŻabno,Łęgi,2\nŻabno,Młyn,3\n",
        "links.csv": "Młyn,Żabno\n",
    }
    sites, depots, roads, links = (write(name, text.encode("cp1250")) for name, text in files.items())
    instance = load(sites, depots_file=depots, matrix=roads, forbid_links=links, encoding="cp1250")
    assert instance.ids == ("Łęgi", "Młyn", "Żabno") and instance.rules.forbidden.tolist() == [[1, 2]]
    keys = 'depots_file = "depots.csv"\nmatrix = "roads.csv"\nforbid_links = "links.csv"\nencoding = "cp1250"'
    (job,) = make_plan(str(write("s.toml", f'instances = ["sites.csv"]\n{keys}'))).jobs
    assert job.cell.instance_hash == instance.content_hash
    with pytest.raises(InputError, match=r"roads\.csv: .*--encoding"):
        load(write("sites.csv", "name\nŁęgi\nMłyn\nŻabno\n"), matrix=roads, depot_ids=["Łęgi"])


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("klingon", "unknown encoding"), ("zlib", "unknown encoding"), ("ascii", "check --encoding")],
)
def test_a_wrong_encoding_is_refused(refusal, encoding, message):
    assert message in refusal("s.csv", sheet().encode("cp1252"), encoding=encoding)


def test_a_shapefile_that_says_its_encoding_keeps_it(tmp_path):
    path = written_by_gdal(tmp_path / "s.shp", encoding="cp1252")
    with pytest.warns(InputWarning, match="says cp1252, so --encoding is not used"):
        assert_is_the_valley(load(path, encoding="cp1251"))
    path.with_suffix(".cpg").unlink()
    assert_is_the_valley(load(path))
    assert load(path, encoding="cp1251").ids[0] == "Rнo Alto"
