import json
import socket
import subprocess
import sys

import pytest

from agts.jobs import dask as cluster

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def test_a_worker_killed_mid_run_changes_no_byte(cli, start, write, prose, until, tree, tmp_path):
    distributed = pytest.importorskip("distributed")
    for number in range(60):
        write(f"c/{number % 3}/{number}.txt", prose(2000, number))
    write("c/bad.pdf", "%PDF-1.7")
    wordlist = write("mine.txt", "café UH\n")
    elsewhere = write("elsewhere/empty", "").parent
    assert cli("tag", tmp_path / "c", "-o", tmp_path / "local", "--wordlist", wordlist).status == 1

    info = tmp_path / "scheduler.json"
    start(
        "distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", info, **QUIET
    )
    until(lambda: info.exists() and info.read_text().rstrip().endswith("}"))
    address = json.loads(info.read_text())["address"]
    worker = ("distributed.cli.dask_worker", address, *LOOPBACK, "--no-nanny", "--nthreads", 1)
    workers = [
        start(*worker, "--name", n, "--local-directory", ".", cwd=elsewhere, **QUIET) for n in "ab"
    ]
    with distributed.Client(address) as client:
        client.wait_for_workers(2, timeout=120)

    run = start("agts", "tag", "c", "-o", "out", "--wordlist", wordlist, "--scheduler", address)
    until(lambda: any(tmp_path.glob("out/*/*.tsv")))
    wordlist.unlink()
    workers[0].kill()
    assert len(list(tmp_path.glob("out/*/*.tsv"))) < 60
    _, err = run.communicate(timeout=120)
    assert (run.returncode, err.count(b"\n")) == (1, 1)
    assert b"bad.pdf: is a PDF" in err
    assert tree(tmp_path / "out") == tree(tmp_path / "local")
    assert "café\tUH\t" in (tmp_path / "out/0/0.tsv").read_text(encoding="utf-8")

    assert (
        cli("tag", tmp_path / "c/0", "-o", tmp_path / "s.agts", "--scheduler", address).status == 0
    )
    assert cli("tag", tmp_path / "s.agts").out == cli("tag", tmp_path / "c/0").out


def test_no_scheduler_is_one_line(toy, write, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    write("c/a.txt", "One")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        status, _, err = toy("c", "-o", "out", "--scheduler", f"127.0.0.1:{deaf.getsockname()[1]}")
    assert (status, err.count("\n")) == (1, 1)
    assert "no Dask scheduler answers" in err


def test_without_dask_the_extra_is_named(toy, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    write("c/a.txt", "One")
    assert "agts[dask]" in toy("c", "-o", "out", "--scheduler", "unused").err
