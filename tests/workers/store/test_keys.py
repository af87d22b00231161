def test_no_secret_reaches_the_store(store):
    key, secret = store.keys.create("gate", "terminal", ["night"])
    store.keys.configure("environment", "a-configured-secret")
    stored = repr(store.redis.hgetall("hostler:keys"))
    assert key.id in stored
    assert secret not in stored
    assert "a-configured-secret" not in stored
    assert store.keys.authenticate(secret) == key


def test_a_new_configured_key_replaces_the_old_and_no_other(store):
    _, made = store.keys.create("Ann", "operator")
    old = store.keys.configure("environment", "old")
    assert store.keys.configure("environment", "old") == old
    store.keys.configure("environment", "new")
    assert [bool(store.keys.authenticate(secret)) for secret in ("old", "new", made)] == [False, True, True]


def test_a_restart_does_not_revive_a_revoked_configured_key(store):
    store.keys.create("Ann", "operator")
    store.keys.revoke(store.keys.configure("environment", "leaked").id)
    store.keys.configure("environment", "other")
    assert store.keys.configure("environment", "leaked").revoked
    assert store.keys.authenticate("leaked") is None
