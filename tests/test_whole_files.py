"""Nothing is left half-written, and nothing is loaded that others could have written."""

import hashlib
import os
import resource
import socket
import stat
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import lifehist
from lifehist.core.datasets import fetching
from lifehist.core.results.folders import write_result
from lifehist.core.results.records import read_record
from lifehist.core.sampling import cache


def small_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))


@pytest.mark.parametrize(
    "line", ["example weight", "example stock", "species atlantic-bluefin --out fish.toml"]
)
def test_a_full_disk_leaves_no_cut_file(program, tmp_path, line):
    words = [program, *line.split()]
    run = subprocess.run(words, cwd=tmp_path, preexec_fn=small_disk, capture_output=True, text=True)
    assert run.returncode == 2 and "was not written" in run.stderr
    assert os.listdir(tmp_path) == []


def killed_save(out, renames):
    """Save in a child that dies, with no clean-up, after this many renames."""
    if (child := os.fork()) == 0:
        replace, left = os.replace, iter(range(renames - 1, -1, -1))

        def fatal(source, target):
            replace(source, target)
            if next(left) == 0:
                os._exit(9)

        os.replace = fatal
        try:
            write_result(out, {"seed": 2}, {"a.csv": "new", "c.csv": "new"})
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("renames", range(1, 8))
def test_a_save_killed_at_any_rename_is_finished_on_opening(tmp_path, renames, recwarn):
    out = write_result(tmp_path / "out", {"seed": 1}, {"a.csv": "old", "b.csv": "old"})
    (out / "notes.txt").write_text("mine")
    assert killed_save(out, renames)
    assert not list(tmp_path.glob("*.partial"))  # The guide says that these are safe to delete
    assert read_record(out)["seed"] == 2
    found = {path.name: path.read_text() for path in out.glob("*.[ct]??")}
    assert found == {"a.csv": "new", "c.csv": "new", "notes.txt": "mine"}
    assert os.listdir(tmp_path) == ["out"]
    assert any("interrupted" in str(w.message) for w in recwarn) == (renames < 7)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_the_next_run_finishes_a_killed_save_too(cli, tmp_path):
    assert killed_save(write_result(tmp_path / "out", {}, {"a.csv": "old"}), 4)
    run = cli("prior", "blacktip-shark", "--draws", 1000, "--no-report", "--out", "out")
    assert run.returncode == 0 and "interrupted" in run.stderr
    assert lifehist.load("out").run["draws"] == 1000 and not (tmp_path / "out/c.csv").exists()


def test_a_second_run_to_one_folder_is_told_so(cli):
    hold = (
        "from lifehist.core.commands import output_folder; from pathlib import Path;"
        "output_folder(Path('out'), '', ''); print(flush=True); input()"
    )
    words = ["prior", "blacktip-shark", "--draws", 200, "--no-report", "--out", "out"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold], **pipes) as first:
        first.stdout.readline()
        second = cli(*words)
        first.kill()
    assert second.returncode == 2 and "another run is writing there" in second.stderr
    assert cli(*words).returncode == 0


def test_too_many_runs_are_refused_before_any_is_opened(cli):
    run = cli("pool", *(f"absent-{n}" for n in range(1001)))
    assert run.returncode == 2 and "1,000" in run.stderr and "run.json" not in run.stderr


SOURCE = fetching.Source("owner/fish", "abc", "cod.csv", hashlib.sha256(b"cod").hexdigest())


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A server on the loopback address that gives the `answers`, and then the file."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(running.answers.pop(0) if running.answers else 200)
            self.end_headers()
            self.wfile.write(b"cod")

        log_message = lambda *ignored: None  # noqa: E731

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.answers = []
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("LIFEHIST_DATA_URL", f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("LIFEHIST_DATA", str(tmp_path / "copies"))
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(fetching, "_PAUSES_S", (0, 0))
        yield running
        running.shutdown()


def test_a_servers_own_error_is_tried_again_and_the_cache_is_private(server):
    server.answers += [503, 500]
    assert fetching.fetch(SOURCE).read_bytes() == b"cod"
    assert stat.S_IMODE(cache.cache_folder().stat().st_mode) == 0o700


@pytest.mark.parametrize("answers, left", [([502] * 4, 1), ([404, 404], 1)])
def test_a_lasting_error_is_named_by_its_status(server, answers, left):
    server.answers += answers
    with pytest.raises(fetching.MissingData, match=f"answered {answers[0]}"):
        fetching.fetch(SOURCE)
    assert len(server.answers) == left


def test_a_failed_handshake_names_the_certificate(server, monkeypatch):
    monkeypatch.setenv("LIFEHIST_DATA_URL", f"https://127.0.0.1:{server.server_port}")
    with pytest.raises(fetching.MissingData, match="certificate.*REQUESTS_CA_BUNDLE"):
        fetching.fetch(SOURCE)


def test_a_dead_proxy_is_named(server, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.delenv("no_proxy")
        monkeypatch.delenv("NO_PROXY", raising=False)
        with pytest.raises(fetching.MissingData, match="proxy"):
            fetching.fetch(SOURCE)


@pytest.mark.parametrize("what", ["folder", "entry"])
def test_code_that_others_could_have_written_is_not_loaded(tmp_path, monkeypatch, what):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    cache.write_entry("key", b"code")
    (entry,) = cache.cache_folder().glob("*.program")
    assert cache.read_entry("key") == b"code" and stat.S_IMODE(entry.stat().st_mode) == 0o600
    (entry if what == "entry" else entry.parent).chmod(0o777)
    with pytest.warns(lifehist.LifehistWarning, match="Others can write"):
        assert cache.read_entry("key") is None
