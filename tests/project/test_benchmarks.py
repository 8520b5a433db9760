"""The benchmark harness on a little work, without NGSolve. Nothing here asserts a speed."""

import json
import math
import re
import subprocess
import sys

import pytest

from benchmarks import pages, references, timing, validation
from benchmarks.growth import solved

SECTIONS = ["hardware", "table8", "logdet", "workloads", "tenfold", "multimode", "general", "cores"]
SECTIONS += ["elements", "auto"]


def harness(*arguments):
    command = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    return subprocess.run(command, cwd=references.ROOT, capture_output=True, encoding="utf-8")


def markers(page):
    text = (references.ROOT / "docs" / page).read_text("utf-8")
    return re.findall(r"<!-- begin (\S+) -->.*?<!-- end \1 -->", text, re.DOTALL)


@pytest.mark.slow
def test_sections_run_and_check_their_answers(tmp_path):
    done = harness(*SECTIONS, "--quick", "--limit", 600, "--output", tmp_path)
    assert done.returncode == 0, done.stderr
    results = json.loads((tmp_path / "results.json").read_text())
    assert list(results) == SECTIONS
    assert done.stdout.count("\n| --- |") == len(SECTIONS)
    for result in results.values():
        assert result["records"] and not result["wrong"]
        assert not any("failure" in record for record in result["records"])
    (fibre,) = results["multimode"]["records"]
    assert fibre["modes"] == 130
    assert 0 <= fibre["extra_mb"] < fibre["peak_mb"]


@pytest.mark.slow
def test_error_against_time_is_drawn(tmp_path):
    pytest.importorskip("matplotlib")
    done = harness("accuracy", "--quick", "--limit", 600, "--output", tmp_path)
    assert done.returncode == 0, done.stderr
    records = json.loads((tmp_path / "results.json").read_text())["accuracy"]["records"]
    assert [record["method"] for record in records] == ["eie", "cem", "bie"]
    assert all(record["error"] <= record["tol"] for record in records)
    assert (tmp_path / "error_against_time.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_answer_fails_the_command(tmp_path):
    done = harness("multimode", "--quick", "--limit", 1e-6, "--output", tmp_path)
    assert done.returncode == 1
    assert "multimode_V16" in done.stderr
    assert "over 1e-06 s" in done.stdout


@pytest.mark.parametrize("arguments", [["nonsense"], ["--quick", "--write"], ["--rounds", 0]])
def test_bad_options_are_refused(arguments):
    assert harness(*arguments).returncode == 2


def test_a_wrong_answer_is_noticed():
    case = references.cases()["table2_eps_a_0.1"]
    shifted = case | {"name": "shifted", "n_eff": [n + 3e-8 for n in case["n_eff"]]}
    refused = case | {"name": "refused", "solve": {"k0": -1}}
    records, wrong = solved([case, shifted, refused], timing.Effort(1, 600))
    assert wrong == ["shifted", "refused"]
    assert "InputError" in records[2]["failure"]


def test_true_error_counts_modes_and_partners():
    case = {"expect": "all", "n_eff": [2, 2, [1.5, 0.1]]}
    assert references.true_error(case, [1.5 + 0.1j, 2.001, 2]) == pytest.approx(1e-3)
    assert references.true_error(case, [2, 1.5 + 0.1j, 1.4]) > 0.1
    assert references.true_error(case, [2, 1.5 + 0.1j]) == math.inf
    assert references.true_error(case, [3, 2, 2, 1.5 + 0.1j]) == math.inf
    assert references.true_error(case | {"expect": "includes"}, [3, 2, 2, 1.5 + 0.1j]) == 0
    assert references.true_error(case | {"expect": "includes"}, []) == math.inf
    assert references.true_error({"expect": "count", "count": 2}, [2]) == math.inf


def test_tasks_take_turns(monkeypatch):
    monkeypatch.setattr(timing, "TURN", 0)
    calls = []
    times, answers = timing.interleaved(
        [lambda: calls.append("a"), lambda: calls.append("b") or 7], 2
    )
    assert ("".join(calls), len(times), answers) == ("ababab", 2, [None, 7])


def test_only_the_text_between_markers_is_rewritten(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("one\n<!-- begin a -->\nold\n<!-- end a -->\ntwo\n")
    pages.rewrite(page, {"a": r"new \1"})
    expected = "one\n<!-- begin a -->\n\nnew \\1\n\n<!-- end a -->\ntwo\n"
    assert page.read_text() == expected
    with pytest.raises(ValueError, match="no markers for b"):
        pages.rewrite(page, {"a": "lost", "b": ""})
    assert page.read_text() == expected


def test_the_pages_have_a_place_for_every_table():
    others = ["fem", "built", "femwell", "release", "accuracy"]
    assert sorted(markers("performance.md")) == sorted([*SECTIONS, *others])
    assert sorted(markers("validation.md")) == sorted(validation.PARTS)


def test_the_validation_page_shows_the_present_values():
    text = validation.PAGE.read_text("utf-8")
    assert validation.circular() in text
    assert validation.non_circular() in text
