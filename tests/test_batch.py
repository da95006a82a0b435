"""A folder of deliveries, on local processes and on a Dask cluster on loopback."""

import csv
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.config
import psutil
import pytest
from distributed import LocalCluster

from helpers import Room, cli
from loadpath.batch import local, parcels, summary
from loadpath.batch.deliveries import find_models, result_folders
from loadpath.batch.orders import Order, Verdict
from processes import has_ended, until

OUTPUTS = {"report.json", "report.html", "issues.bcf", "junit.xml", "summary.md", "suggested.toml"}
MORTAL = """
import os
from loadpath.batch import process
from loadpath.batch.orders import Outcome, Verdict

def outcome_of(order):
    mark = order.model.with_suffix(".died")
    if order.model.stem == "always" or (order.model.stem == "once" and not mark.exists()):
        mark.touch()
        os._exit(9)
    return Outcome(Verdict("pass", 0), {"report.json": b"{}"})

process.outcome_of = outcome_of
process.main()
"""


def table(out):
    with (out / "summary.csv").open(encoding="utf-8", newline="") as file:
        return {row["delivery"]: row for row in csv.DictReader(file)}


def names(folder):
    return {path.name for path in folder.iterdir()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One passes under a pack of its own, one fails, and one is broken."""
    folder = tmp_path_factory.mktemp("deliveries")
    for name in ("packs", "week 2"):
        (folder / name).mkdir()
    (folder / "packs" / "office.toml").write_text('name = "office"\nextends = "base.toml"')
    (folder / "packs" / "base.toml").write_text('name = "base"\nextends = "model"')
    (folder / "week 2" / "sound.toml").write_text('rules = ["../packs/office.toml"]')
    text = Room().write(folder / "week 2" / "sound.ifc").read_text()
    (folder / "broken.ifc").write_text(text[:3000])
    room = Room()
    room.model.box("IfcColumn", "=Floating", (2, 2.4), (3, 3.4), (0.3, 2))
    room.write(folder / "failing.IFC")
    return folder


@pytest.fixture(scope="module")
def locally(folder, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    (out / "broken").mkdir()
    (out / "broken" / "report.json").write_text("earlier")
    return cli("batch", folder, "--out", out, "--jobs", 2), out


def test_each_delivery_has_its_row_and_a_broken_one_stops_no_other(locally):
    result, out = locally
    rows = table(out)
    assert [(name, r["status"], r["exit_code"], r["results"]) for name, r in rows.items()] == [
        ("broken.ifc", "error", "2", ""),
        ("failing.IFC", "fail", "1", "failing"),
        ("week 2/sound.ifc", "pass", "0", "week 2/sound"),
    ]
    assert result.exit_code == 2 and "truncated" in rows["broken.ifc"]["message"]
    assert [rows["failing.IFC"][key] for key in ("failed", "passed", "project", "message")] == [
        *("1", "6", "", "'=Floating: model.load-path")
    ]
    assert "1 error, 1 fail, 1 pass" in result.stdout and "truncated" in result.stdout
    assert names(out / "failing") == {*OUTPUTS, "failing.checked.ifc"}
    assert (out / "broken" / "report.json").read_text() == "earlier"


def test_a_delivery_gets_the_report_that_check_gives(folder, locally, tmp_path):
    cli("check", folder / "week 2" / "sound.ifc", "--out", tmp_path)
    report = (locally[1] / "week 2" / "sound" / "report.json").read_text()
    assert report == (tmp_path / "report.json").read_text() and '"office"' in report


def test_one_project_for_all_and_the_options_of_check(tmp_path):
    Room().write(tmp_path / "a.ifc")
    (tmp_path / "a.toml").write_text("not the project")
    (tmp_path / "all.toml").write_text('rules = ["model"]')
    options = "--rules", "itc2017", "--allow-incomplete", "--lang", "it", "--out", tmp_path / "out"
    assert cli("batch", tmp_path, "--project", tmp_path / "all.toml", *options).exit_code == 0
    assert table(tmp_path / "out")["a.ifc"]["status"] == "incomplete"
    assert 'lang="it"' in (tmp_path / "out" / "a" / "report.html").read_text(encoding="utf-8")
    assert find_models(tmp_path) == [Path("a.ifc")]


@pytest.mark.parametrize(
    ("codes", "worst"), [((0, 0), 0), ((0, 3), 3), ((3, 1, 0), 1), ((1, 2, 3), 2)]
)
def test_one_exit_code(codes, worst):
    assert summary.exit_code(Verdict("", code) for code in codes) == worst


def test_no_two_deliveries_share_a_folder():
    models = ["a.ifc", "a.ifczip", "A.ifc", "b.ifc", "b/c.ifc", "summary.csv.ifc", "d.ifc"]
    folders = [each.as_posix() for each in result_folders([Path(name) for name in models])]
    assert folders == ["a.ifc", "a.ifczip", "A.ifc_", "b.ifc", "b/c", "summary.csv.ifc", "d"]


def test_a_batch_that_cannot_begin_writes_nothing(folder, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    for arguments, cause in (
        ([tmp_path], "holds no .ifc"),
        ([tmp_path / "absent"], "cannot be read"),
        ([folder, "--project", tmp_path / "absent.toml"], "absent.toml"),
        ([folder, "--scheduler", "unused"], "loadpath[dask]"),
    ):
        result = cli("batch", *arguments, "--out", tmp_path / "out")
        assert result.exit_code == 2 and cause in result.stderr and not names(tmp_path)


def test_a_process_that_dies_or_a_folder_in_the_way_costs_one_delivery(tmp_path, monkeypatch):
    (tmp_path / "mortal.py").write_text(MORTAL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(local, "_PROGRAM", "mortal")
    for name in ("always.ifc", "blocked.ifc", "once.ifc", "out/blocked/report.json/file"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert cli("batch", tmp_path, "--out", tmp_path / "out", "--jobs", 1).exit_code == 2
    always, blocked, once = table(tmp_path / "out").values()
    assert "died twice: exit code 9" in always["message"]
    assert "report.json: the results cannot be written" in blocked["message"]
    assert once["status"] == "pass" and (tmp_path / "once.died").exists()


def checking(process):
    """The processes under it that check a delivery."""
    found = []
    for child in process.children(recursive=True):
        try:
            found += [child] * ("loadpath.batch.process" in child.cmdline())
        except psutil.Error:
            continue
    return found


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals and named pipes")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_a_stopped_batch_leaves_no_process(tmp_path, name):
    for model in ("a.ifc", "b.ifc"):
        os.mkfifo(tmp_path / model)  # never ends
    command = [sys.executable, "-m", "loadpath", "batch", ".", "--jobs", "1"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            (child,) = until(lambda: checking(psutil.Process(process.pid)))
            process.send_signal(signal.Signals[name])
            message = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    until(lambda: has_ended(child))
    assert names(tmp_path) == {"a.ifc", "b.ifc"}
    assert name == "SIGKILL" or (process.returncode == 143 and "stopped by SIGTERM" in message)


def test_a_parcel_needs_nothing_from_the_callers_disk(folder, locally, tmp_path):
    own = shutil.copytree(folder, tmp_path / "own") / "week 2"
    order = Order(own / "sound.ifc", own / "sound.toml", (), tmp_path / "out", False, "en")
    parcel = parcels.packed(order)
    shutil.rmtree(tmp_path / "own")
    report = parcels.check_parcel(parcel, str(tmp_path)).files["report.json"]
    assert report == (locally[1] / "week 2" / "sound" / "report.json").read_bytes()
    assert not names(tmp_path)


def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(folder, locally, tmp_path):
    with (
        dask.config.set({"temporary-directory": str(tmp_path / "dask")}),
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
            # Even without a dashboard it serves HTTP, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        ThreadPoolExecutor() as background,
    ):  # fmt: skip
        options = "--scheduler", cluster.scheduler_address, "--out", tmp_path / "out"
        worker = psutil.Process(cluster.workers[0].pid)
        running = background.submit(cli, "batch", folder, *options)
        (child,) = until(lambda: checking(worker))
        worker.kill()
        assert running.result(300).exit_code == 2
        assert cluster.workers[0].pid != worker.pid and has_ended(child)
    assert table(tmp_path / "out") == table(locally[1])
    for results in ("failing", "week 2/sound"):
        there, here = (out / results / "report.json" for out in (tmp_path / "out", locally[1]))
        assert there.read_bytes() == here.read_bytes()


def test_a_scheduler_that_does_not_answer(folder, tmp_path):
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = cli("batch", folder, "--scheduler", address, "--out", tmp_path / "out")
    assert result.exit_code == 2 and "no Dask scheduler can be reached" in result.stderr
