"""`import gwcore` stays quick, and the modules that it defers work from any thread."""

import subprocess
import sys

import gwcore


def printed_by(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_import_leaves_the_heavy_packages_alone():
    heavy = {"scipy", "click", "yaml", "tqdm", "matplotlib", "xarray", "skrf", "shapely"}
    heavy |= {"ezdxf", "gdstk", "gwcore._files"}
    assert not heavy & set(printed_by("import sys, gwcore; print(*sys.modules)"))


def test_threads_may_be_the_first_to_use_a_deferred_module_at_once():
    script = """
from concurrent.futures import ThreadPoolExecutor
from gwcore._base.deferred import yaml
print(*ThreadPoolExecutor(8).map(lambda number: yaml.safe_load(str(number)), range(8)))
"""
    assert printed_by(script) == list("01234567")


def test_the_readers_are_listed_and_come_with_a_star():
    script = """
import gwcore
listed = dir(gwcore)
from gwcore import *
print(*(name for name in gwcore.__all__ if name in listed and name in globals()))
print(hasattr(gwcore, "read_nothing"))
"""
    assert printed_by(script) == [*gwcore.__all__, "False"]
