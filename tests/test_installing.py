"""The pinned versions suit every Python that the package claims."""

import ast
import sys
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


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    imported = set()
    for path in (ROOT / "vereport").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                imported.add(node.module.partition(".")[0])
    providers = metadata.packages_distributions()
    libraries = imported - sys.stdlib_module_names
    assert "numpy" in libraries
    assert {
        n for n in libraries if not declared & set(map(canonicalize_name, providers[n]))
    } == set()
