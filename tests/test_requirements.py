"""What pip is asked to install."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDS = {need.name: need for need in map(Requirement, PROJECT["dependencies"])}


@pytest.mark.parametrize(
    ("python", "system", "machine", "has_wheel"),
    [
        ("3.11", "win32", "AMD64", True),
        ("3.14", "darwin", "arm64", True),
        ("3.15", "linux", "x86_64", False),
        ("3.13", "win32", "ARM64", False),
    ],
)
def test_ortools_is_asked_for_only_where_it_has_a_wheel(python, system, machine, has_wheel):
    computer = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    assert NEEDS["ortools"].marker.evaluate(computer) == has_wheel


@pytest.mark.parametrize(("name", "version"), [("PySide6-Essentials", "6.8.0"), ("openpyxl", "3.1.2"), ("numba", "1")])
def test_releases_that_fail_or_are_untried_are_ruled_out(name, version):
    assert version not in NEEDS[name].specifier
