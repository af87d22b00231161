import asyncio
import socket
import ssl
import threading
from datetime import UTC, datetime
from ipaddress import ip_address, ip_network

import pytest
import trustme

from schemas.webhooks import Message
from tests.receiver import Receiver
from workers.store.webhooks import Progress, Webhook
from workers.webhooks.addresses import allowed_addresses, is_allowed, parse_url
from workers.webhooks.courier import following
from workers.webhooks.sending import Sender

LOOPBACK = [ip_network("127.0.0.0/8")]
MESSAGE = Message(type="plan.published", timestamp=datetime.now(UTC), data={"version": 1})


def sent(url, sender):
    webhook = Webhook(id="w", fleet="night", url=url, types=[], created=datetime.now(UTC), secret="whsec_" + "A" * 32)
    return asyncio.run(sender.send(webhook, MESSAGE))[0]


@pytest.mark.parametrize(
    "address",
    [
        "127.0.0.1",
        "10.1.2.3",
        "172.16.0.1",
        "192.168.1.1",
        "169.254.1.1",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "::",
        "::1",
        "fe80::1",
        "fd00::1",
        "ff0e::1",
        "::ffff:10.0.0.1",
        "64:ff9b::7f00:1",
        "2002:7f00:1::",
        "::7f00:1",
    ],
)
def test_an_address_that_is_not_public_is_refused(address):
    assert not is_allowed(ip_address(address), [])


def test_public_addresses_and_the_operators_networks_are_allowed():
    networks = [ip_network("10.1.0.0/16")]
    addresses = "93.184.216.34", "2606:2800::1", "10.1.2.3", "::ffff:10.1.2.3", "10.2.0.1"
    assert [is_allowed(ip_address(each), networks) for each in addresses] == [True, True, True, True, False]


def test_the_address_is_checked_again_at_each_attempt():
    with Receiver() as receiver:
        attempt = sent(receiver.url, Sender([]))
    assert (attempt.delivered, receiver.calls) == (False, [])
    assert "127.0.0.1, which is not public" in attempt.cause


def test_a_redirect_is_not_followed():
    with Receiver() as receiver, Receiver() as elsewhere:
        receiver.answers = [(307, {"Location": elsewhere.url})]
        attempt = sent(receiver.url, Sender(LOOPBACK))
    assert (attempt.status, attempt.cause, elsewhere.calls) == (307, "redirects are not followed", [])


def test_a_silent_receiver_is_given_up_on():
    with Receiver() as receiver:
        receiver.may_answer.clear()
        assert sent(receiver.url, Sender(LOOPBACK, answer_seconds=0.2)).cause == "no answer within 0.2 seconds"


@pytest.mark.parametrize(("name", "delivered"), [("localhost", True), ("another.example", False)])
def test_the_certificate_must_be_for_the_name_and_not_for_the_address_connected_to(name, delivered):
    authority, trusting = trustme.CA(), ssl.create_default_context()
    serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert(name).configure_cert(serving)
    authority.configure_trust(trusting)
    with Receiver(serving) as receiver:
        host = f"localhost:{receiver.server_port}"
        assert sent(f"https://{host}/hook", Sender(LOOPBACK, tls=trusting)).delivered == delivered
    assert [headers["Host"] for _, headers, _ in receiver.calls] == [host] * delivered


@pytest.mark.parametrize(
    ("failures", "asked", "least", "most"), [(0, 0, 1, 1.25), (5, 0, 32, 40), (0, 90, 90, 90), (999, 0, 3600, 3600)]
)
def test_pauses_double_up_to_an_hour_and_heed_retry_after(failures, asked, least, most):
    attempt, before = sent("http://127.0.0.1/", Sender([])), datetime.now(UTC)
    retry_at = following(Progress(version=1, failures=failures), attempt, asked).retry_at
    assert (retry_at - before).total_seconds() >= least
    assert (retry_at - datetime.now(UTC)).total_seconds() <= most


def test_names_that_are_slow_to_look_up_hold_up_no_other_webhook(monkeypatch):
    may_answer, look_up = threading.Event(), socket.getaddrinfo

    def slow_for_names(host, *arguments, **options):
        if host == b"localhost":
            may_answer.wait()
        return look_up("127.0.0.1", *arguments, **options)

    async def beside_slow_ones():
        slow = asyncio.gather(*(allowed_addresses(parse_url("http://localhost/"), LOOPBACK) for _ in range(40)))
        await asyncio.sleep(0)
        try:
            async with asyncio.timeout(20):
                # As the courier reaches the store.
                await asyncio.to_thread(int)
                return await allowed_addresses(parse_url("http://127.0.0.1/"), LOOPBACK)
        finally:
            may_answer.set()
            await slow

    monkeypatch.setattr(socket, "getaddrinfo", slow_for_names)
    assert asyncio.run(beside_slow_ones()) == ["127.0.0.1"]
