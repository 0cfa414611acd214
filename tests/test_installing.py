"""The pinned versions suit every Python that the package claims."""

import tomllib
from importlib import metadata

from helpers import ROOT
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

LINES = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]


def test_no_pin_refuses_the_python_of_debian_12():
    installed = {canonicalize_name(d.name): d for d in metadata.distributions()}
    needs = {
        pin.name: found.metadata.get("Requires-Python", "")
        for pin in PINS
        if (not pin.marker or pin.marker.evaluate({"python_full_version": "3.11.2"}))
        and (found := installed.get(canonicalize_name(pin.name)))
        and found.version in pin.specifier
    }
    assert needs
    assert [name for name, needed in needs.items() if "3.11.2" not in SpecifierSet(needed)] == []


def test_every_dependency_is_pinned_within_its_range():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pinned = {canonicalize_name(pin.name): next(iter(pin.specifier)).version for pin in PINS}
    wanted = {canonicalize_name(r.name): r for r in map(Requirement, project["dependencies"])}
    assert [name for name, one in wanted.items() if pinned[name] not in one.specifier] == []
    assert "0.17.5" not in wanted["typer"].specifier
