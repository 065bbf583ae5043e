"""Pinned downloads, from mirrors and from a server on loopback."""

import hashlib
import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

import spreadcurves as sc
from spreadcurves.downloads import fetch
from spreadcurves.downloads.registry import Source
from support import server

BODY = b"date,cases\n2020-01-01,1\n"


def source(address):
    return Source("a/b.csv", hashlib.sha256(BODY).hexdigest(), len(BODY), f"{address}/b.csv", "", "")


def test_a_mirror_is_searched_by_checksum_before_the_network(tmp_path):
    (tmp_path / "mirror/a").mkdir(parents=True)
    (tmp_path / "mirror/a/b.csv").write_bytes(BODY.upper())
    (tmp_path / "mirror/renamed").write_bytes(BODY)
    with server(lambda path: (200, BODY)) as (address, requests):
        fetch.retrieve(source(address), tmp_path / "out", [tmp_path / "absent", tmp_path / "mirror"], offline=False)
        with pytest.raises(sc.InputError, match=r"a/b\.csv.*`mirrors`.*offline=true.*`demo`"):
            fetch.retrieve(source(address), tmp_path / "other", [], offline=True)
    assert (tmp_path / "out").read_bytes() == BODY and not requests


def test_retries_after_429_and_a_dropped_connection(tmp_path):
    replies = iter(
        [(429, b"", {"Retry-After": 0, "Content-Length": 0}), (200, BODY[:5], {"Content-Length": 99}), (200, BODY)]
    )
    with server(lambda path: next(replies)) as (address, _):
        fetch.retrieve(source(address), tmp_path / "out", [], offline=False)
    assert (tmp_path / "out").read_bytes() == BODY


@pytest.mark.parametrize(
    ("reply", "attempts", "message"),
    [
        ((404, b""), 1, "404"),
        ((503, b""), 3, "503"),
        ((408, b""), 3, "408"),
        ((200, b""), 3, "empty"),
        ((200, b"<html>"), 1, "checksum"),
        ((200, lambda out: time.sleep(1), {"Content-Length": 9}), 3, "failed|timed out"),
    ],
)
def test_a_bad_download_leaves_nothing(tmp_path, monkeypatch, reply, attempts, message):
    monkeypatch.setattr(fetch, "TIMEOUT", (3, 0.3))
    with server(lambda path: reply) as (address, requests), pytest.raises(sc.InputError, match=message):
        fetch.retrieve(source(address), tmp_path / "out", [], offline=False)
    assert len(requests) == attempts and not list(tmp_path.iterdir())


@pytest.mark.parametrize(("ahead", "least", "most"), [(20, 15, 20), (9000, 30, 30), (None, 0, 1)])
def test_retry_after_may_be_a_date(monkeypatch, ahead, least, most):
    asked = formatdate(time.time() + ahead, usegmt=True) if ahead else "soon"
    replies, pauses = iter([(503, b"", {"Retry-After": asked, "Content-Length": 0}), (200, BODY)]), []
    monkeypatch.setattr(fetch, "time", SimpleNamespace(sleep=pauses.append))
    with server(lambda path: next(replies)) as (address, _):
        assert fetch.get(address) == BODY
    assert least <= pauses[1] <= most


def test_failures_of_tls_and_of_a_proxy_are_named(monkeypatch):
    with server(lambda path: (200, BODY)) as (address, _):
        secure = address.replace("http:", "https:")
        with pytest.raises(sc.InputError, match=r"TLS failed.*REQUESTS_CA_BUNDLE"):
            fetch.get(secure)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("https_proxy", address)  # this server refuses to be a proxy
        with pytest.raises(sc.InputError, match=r"proxy failed.*HTTPS_PROXY"):
            fetch.get(secure)
