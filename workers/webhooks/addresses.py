"""Where a webhook may lead: to public addresses, and to the networks that the operator allows."""

import asyncio
import socket
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

import httpx

Network = IPv4Network | IPv6Network

_TRANSLATED = IPv6Network("64:ff9b::/96")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
# A look-up cannot be cancelled. In the loop's own few threads, slow ones would hold up every trip to the store.
_LOOKUPS = ThreadPoolExecutor(256, "lookup")


class RefusedAddress(Exception):
    pass


def parse_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        is_whole = url.scheme in ("http", "https") and url.host and (url.port is None or 0 < url.port < 2**16)
    except (httpx.InvalidURL, UnicodeError):
        is_whole = False
    if not is_whole:
        raise RefusedAddress("should be an address such as https://tms.example/hostler")
    if url.userinfo:
        raise RefusedAddress("should hold no name or password; a message's signature shows who sent it")
    return url


def is_allowed(address: IPv4Address | IPv6Address, networks: Sequence[Network]) -> bool:
    if any(address in network for network in networks):
        return True
    if isinstance(address, IPv6Address):
        # These are ways of writing an IPv4 address, and lead where it does.
        translated = IPv4Address(address.packed[-4:]) if address in _TRANSLATED else None
        if inner := address.ipv4_mapped or address.sixtofour or translated:
            return is_allowed(inner, networks)
        return address in _GLOBAL_UNICAST and address.is_global
    return address.is_global and not address.is_multicast


async def allowed_addresses(url: httpx.URL, networks: Sequence[Network]) -> list[str]:
    """The sender connects to these very addresses, so a name cannot point elsewhere between check and use."""
    look_up = partial(socket.getaddrinfo, url.raw_host, None, type=socket.SOCK_STREAM)
    try:
        found = await asyncio.get_running_loop().run_in_executor(_LOOKUPS, look_up)
    except OSError as error:
        raise RefusedAddress(f"its host cannot be found: {error.strerror}") from None
    addresses = list(dict.fromkeys(str(entry[4][0]) for entry in found))
    if allowed := [address for address in addresses if is_allowed(ip_address(address), networks)]:
        return allowed
    raise RefusedAddress(f"leads to {addresses[0]}, which is not public; --webhook-networks can allow it")
