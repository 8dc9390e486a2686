"""The package `mdrsp`, and the options that `load`, the commands and specs share."""

import inspect
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import instances
import mdrsp
import reports
import solver
from flows.planning.spec import Spec
from instances.internal import OPTIONS, flag
from tests import command_line

ROOT = Path(__file__).parents[1]
HOMES = {
    instances: "load check verify load_solution Instance Solution InputError InputWarning",
    solver: "solve Result Profile Cut Point PluginError check_separator",
    reports: "load_results plot_solution",
}


def test_each_name_is_the_released_object():
    pairs = [(package, name) for package, names in HOMES.items() for name in names.split()]
    assert all(getattr(mdrsp, name) is getattr(package, name) for package, name in pairs)
    assert sorted(dir(mdrsp)) == sorted([*(name for _, name in pairs), "__version__", "sweep"])
    assert not hasattr(mdrsp, "Store")


def test_the_version_is_the_same_everywhere():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert mdrsp.__version__ == version and f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()
    assert (
        subprocess.check_output([*command_line.AS_A_PROCESS, "--version"], text=True) == f"mdrsp {version}\n"
    )


def test_a_script_beside_a_file_that_hides_a_package_is_told_so(tmp_path):
    (tmp_path / "solver.py").write_text("raise SystemExit('it was run')")
    done = subprocess.run(
        [sys.executable, "-c", "from mdrsp import load"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "solver.py hides mdrsp's package solver: rename it" in done.stderr


def test_each_object_prints_as_one_short_line():
    instance = mdrsp.load("eil51", depots=4, alpha=7)
    result = mdrsp.solve(instance, certify=True)
    assert repr(instance) == "<Instance 'eil51': 4 depot(s), 51 customer(s)>"
    assert repr(mdrsp.Solution([["D", "a", "b"]], {"c": "a"})) == (
        "<Solution: 1 ring(s) through 2 customer(s), 1 spoke(s)>"
    )
    assert repr(result).startswith("<Result optimal: objective 1822.95") and len(repr(result)) < 120


def test_every_option_is_a_keyword_a_flag_and_a_key():
    source, *keywords = inspect.signature(mdrsp.load).parameters
    assert (source, sorted(keywords)) == ("source", sorted(OPTIONS))
    for command in ("solve", "check", "inspect", "verify", "export"):
        assert set(map(flag, OPTIONS)) <= set(command_line.mdrsp(command, "--help").out.split())
    assert OPTIONS.keys() - Spec.model_fields.keys() == {"alpha", "seed"}  # it has alphas and seeds
    with pytest.raises(TypeError, match="unexpected keyword argument 'hub_costs'"):
        mdrsp.load("eil51", depots=3, hub_costs=1)
