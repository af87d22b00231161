import stat

import pytest

from workers.store import names
from workers.store.connection import UnusableStore, open_store
from workers.store.embedded import EmbeddedStore


@pytest.mark.parametrize("folder", ["a b", "é \"#?%41'", "long" * 40])
def test_data_outlasts_the_server_in_any_folder(tmp_path_factory, folder):
    data = tmp_path_factory.mktemp("d") / folder
    with EmbeddedStore(data) as server:
        open_store(server.url).redis.set("kept", "yes")
    with EmbeddedStore(data) as server:
        assert open_store(server.url).redis.get("kept") == b"yes"


def test_the_server_is_private_and_syncs_every_write(tmp_path):
    with EmbeddedStore(tmp_path) as server:
        settings = open_store(server.url).redis.config_get("*")
    assert [settings[name] for name in ("port", "appendonly", "appendfsync")] == ["0", "yes", "always"]
    assert stat.S_IMODE((tmp_path / "store").stat().st_mode) == 0o700


def test_the_machines_own_server_can_be_named(tmp_path, monkeypatch, redis_server):
    monkeypatch.setenv("HOSTLER_STORE_PROGRAM", "redis-server")
    monkeypatch.setenv("LANG", "xx_XX.UTF-8")
    with EmbeddedStore(tmp_path) as server:
        assert open_store(server.url).redis.info()["executable"] == redis_server


def test_a_named_server_that_is_missing_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("HOSTLER_STORE_PROGRAM", "valkey-sever")
    with pytest.raises(UnusableStore, match="PROGRAM: 'valkey-sever' is not a program"), EmbeddedStore(tmp_path):
        pass


def test_a_folder_in_use_is_refused_and_its_server_left_running(tmp_path):
    with EmbeddedStore(tmp_path) as first:
        with pytest.raises(UnusableStore, match="in use by another"), EmbeddedStore(tmp_path):
            pass
        assert open_store(first.url).redis.ping()


def test_a_file_in_place_of_the_folder_is_explained(tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(UnusableStore, match="cannot use the data folder"), EmbeddedStore(tmp_path / "data"):
        pass


def test_a_newer_format_is_refused_untouched(store, store_url):
    store.redis.set(names.FORMAT, 99)
    with pytest.raises(UnusableStore, match=f"has format 99, and this release reads format {names.FORMAT_VERSION}"):
        open_store(store_url)
    assert (store.redis.dbsize(), store.redis.get(names.FORMAT)) == (1, b"99")


def test_a_store_of_the_first_format_is_marked_as_this_one_when_it_is_opened(store, store_url):
    store.redis.set(names.FORMAT, 1)
    open_store(store_url).redis.close()
    assert store.redis.get(names.FORMAT) == str(names.FORMAT_VERSION).encode()


def test_a_bad_url_is_refused_without_showing_its_password():
    with pytest.raises(UnusableStore, match="should look like") as caught:
        open_store("valkey-ish://:hunter2@127.0.0.1")
    assert "hunter2" not in str(caught.value)
