"""One attempt to deliver one message."""

import asyncio
import hashlib
import ssl
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime

import httpx
import standardwebhooks

from schemas.webhooks import Message
from workers.store.webhooks import Attempt, Webhook
from workers.webhooks.addresses import Network, RefusedAddress, allowed_addresses, parse_url

ANSWER_SECONDS = 15.0
_CONNECT_SECONDS = 5
_LONGEST_CAUSE = 200


@dataclass(frozen=True, slots=True)
class Sender:
    networks: Sequence[Network]
    answer_seconds: float = ANSWER_SECONDS
    tls: ssl.SSLContext = field(default_factory=httpx.create_ssl_context)

    async def send(self, webhook: Webhook, message: Message) -> tuple[Attempt, int]:
        """Also gives the seconds that the receiver asked to be left alone for."""
        body, now, began = message.model_dump_json().encode(), datetime.now(UTC), time.perf_counter()
        message_id = f"msg_{hashlib.sha256(webhook.id.encode() + body).hexdigest()[:32]}"
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "Hostler",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": standardwebhooks.Webhook(webhook.secret).sign(message_id, now, body.decode()),
        }
        status, cause, asked_pause = None, None, 0
        try:
            async with asyncio.timeout(self.answer_seconds):
                answer = await self._post(parse_url(webhook.url), headers, body)
            status = answer.status_code
            if not answer.is_success:
                cause = "redirects are not followed" if answer.is_redirect else f"the receiver answered {status}"
            with suppress(ValueError):
                asked_pause = int(answer.headers.get("Retry-After", 0))
        except TimeoutError:
            cause = f"no answer within {self.answer_seconds:g} seconds"
        except RefusedAddress as refusal:
            cause = f"the address {refusal}"
        except (httpx.HTTPError, OSError) as error:
            cause = f"{type(error).__name__}: {error}"[:_LONGEST_CAUSE]
        attempt = Attempt(
            message=message_id,
            type=message.type,
            version=message.data["version"],
            time=now.replace(microsecond=0),
            delivered=cause is None,
            status=status,
            cause=cause,
            ms=round(1000 * (time.perf_counter() - began)),
        )
        return attempt, asked_pause

    async def _post(self, url: httpx.URL, headers: dict[str, str], body: bytes) -> httpx.Response:
        *others, last = await allowed_addresses(url, self.networks)
        for address in others:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                return await self._post_at(address, url, headers, body)
        return await self._post_at(last, url, headers, body)

    async def _post_at(self, address: str, url: httpx.URL, headers: dict[str, str], body: bytes) -> httpx.Response:
        """A bare transport knows no proxy, cookie or redirect. The answer's body, of whatever size, is not read."""
        request = httpx.Request(
            "POST",
            url.copy_with(host=address),
            headers=headers | {"Host": url.netloc.decode()},
            content=body,
            extensions={"sni_hostname": url.raw_host.decode(), "timeout": {"connect": _CONNECT_SECONDS}},
        )
        async with httpx.AsyncHTTPTransport(verify=self.tls) as transport:
            answer = await transport.handle_async_request(request)
            await answer.aclose()
        return answer
