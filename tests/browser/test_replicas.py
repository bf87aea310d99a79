"""The shipped configuration in a real nginx, in front of two replicas."""

import json
import os
import shutil
import sys
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import pytest
from playwright.sync_api import expect

import minorant
from minorant.command import main
from tests.browser.harness import server

SHIPPED = Path(__file__).parents[2] / "deploy" / "nginx.conf"
REPLICA = (sys.executable, "-m", "minorant", "--headless", "--port", "{port}", "--prefix", "/minorant")
AROUND = """daemon off; master_process off; pid nginx.pid; error_log errors.log; events {}
http {
    log_format replica "$upstream_addr"; access_log replicas.log replica;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path f; uwsgi_temp_path u; scgi_temp_path s;
    include site.conf;
    server { listen 127.0.0.1:PORT default_server; return 404; }  # as Debian's default site is
}"""
WAVE = {"minimize": "sin(3x) + x/4", "box": [[-3, 3]], "method": "piyavskii"}


@pytest.fixture
def program():
    if found := shutil.which("nginx") or shutil.which("/usr/sbin/nginx"):
        return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)("This test needs nginx.")


def nginx(program, folder, replicas):
    site = SHIPPED.read_text(encoding="utf-8")
    ours = ["listen 127.0.0.1:PORT;", *(f"server {replica};" for replica in replicas)]
    for usual, own in zip(["listen 80;", "server 127.0.0.1:8501;", "server 127.0.0.1:8502;"], ours, strict=True):
        assert usual in site
        site = site.replace(usual, own)
    site = site.replace("minorant.example.org", "127.0.0.1")
    (folder / "nginx.in").write_text(AROUND.replace("include site.conf;", site))
    script = 'sed s/PORT/{port}/ nginx.in > nginx.conf && exec "$0" -p "$PWD" -c nginx.conf -e errors.log'
    return server("sh", "-c", script, program, cwd=folder)


def run_on_show(visit, folder):
    visit.settle()
    visit.press("Share")
    table = visit.download("Steps (CSV)", folder).read_text(encoding="utf-8")
    expect(visit.page.get_by_role("dialog")).to_contain_text("/minorant/lipschitz?e=")
    visit.page.get_by_role("dialog").get_by_role("button", name="Close").click()
    return visit.number("steps"), visit.caption.inner_text(), table


def test_a_run_outlives_its_replica(program, visit, tmp_path):
    with ExitStack() as stack:
        stacks = [stack.enter_context(ExitStack()) for _ in range(2)]
        replicas = {urlsplit(each.enter_context(server(*REPLICA))).netloc: each for each in stacks}
        base = stack.enter_context(nginx(program, tmp_path, replicas)) + "/minorant"
        answers = []
        visit.page.on("response", answers.append)

        visit.open(minorant.link(WAVE, base))
        with visit.redrawing():
            visit.enter("Function", "sin(5x) + x/3")
        before = run_on_show(visit, tmp_path)
        assert before[0] == len(minorant.run(WAVE | {"minimize": "sin(5x) + x/3"}).to_dict()["steps"])
        paths = [urlsplit(each.url).path for each in answers if each.url.startswith("http")]
        assert "/minorant/minorant-assets/player.js" in paths
        assert all(path.startswith("/minorant") for path in paths)

        (in_use,) = set((tmp_path / "replicas.log").read_text().split()) - {"-"}
        replicas.pop(in_use).close()
        visit.page.reload()
        visit.player.wait_for()
        expect(visit.field("Function")).to_have_value("sin(5x) + x/3")
        assert run_on_show(visit, tmp_path) == before

        (saved := tmp_path / "saved.json").write_text(json.dumps(WAVE | {"minimize": "|x - 1|"}) + " " * 2_000_000)
        visit.upload("Open a saved experiment", saved)
        expect(visit.field("Function")).to_have_value("|x - 1|")


def test_a_long_link_is_served_beside_a_default_site_with_or_without_a_trailing_slash(program, tmp_path):
    with server(*REPLICA) as replica, nginx(program, tmp_path, [urlsplit(replica).netloc] * 2) as front:
        for path, length in product(("lipschitz", "lipschitz/"), (9_000, 30_000)):
            query = f"?e={'A' * length}"
            with build_opener(ProxyHandler({})).open(f"{front}/minorant/{path}{query}") as answer:
                assert (answer.status, answer.url) == (200, f"{front}/minorant/lipschitz{query}")


@pytest.mark.parametrize("prefix", ["a b", "a//b", "../a", "{a}"])
def test_a_prefix_that_is_no_path_is_refused(prefix, capsys, monkeypatch):
    monkeypatch.setattr("minorant.command.POOL.start", lambda: None)
    assert main(["--headless", "--prefix", prefix]) == 2
    assert "prefix" in capsys.readouterr().err
