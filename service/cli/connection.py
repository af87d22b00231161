"""Requests to a running service. One that fails ends the command, with the cause and a fitting status."""

import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from schemas.faults import BadInput
from schemas.formats.json_text import decode
from service.cli.terminal import stop_with

REJECTED, BAD_INPUT, KEY_REFUSED, UNAVAILABLE = 1, 2, 3, 4

_KEY_VARIABLES = "HOSTLER_KEY", "HOSTLER_OPERATOR_KEY"
_MOST_KEY_FILE_BYTES = 4096
_LOOPBACK = "127.0.0.1", "localhost", "::1"
_CONNECT_SECONDS, _ANSWER_SECONDS = 5, 90
_PAUSES_SECONDS = 0.5, 2
_TRIES_WHILE_LIMITED = 30


class Failed(Exception):
    def __init__(self, lines: list[str], exit_status: int) -> None:
        super().__init__(*lines)
        self.lines, self.exit_status = lines, exit_status


class Connection:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self.address = str(client.base_url).rstrip("/")

    def get(self, path: str, **parameters: float) -> Any:
        return self.request("GET", path, parameters=parameters)[1]

    def request(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        parameters: dict[str, float] | None = None,
        locate: Callable[[str], str] = str,
        is_repeatable: bool = False,
    ) -> tuple[int, Any]:
        """The answer's status and document. `locate` turns a place in the body into one that the user knows."""
        for pause in _PAUSES_SECONDS if is_repeatable else ():
            try:
                return self.request(method, path, body, parameters, locate)
            except Failed as failure:
                if failure.exit_status != UNAVAILABLE:
                    raise
            time.sleep(pause)
        patience = httpx.Timeout(_ANSWER_SECONDS + (parameters or {}).get("wait", 0), connect=_CONNECT_SECONDS)
        try:
            for _ in range(_TRIES_WHILE_LIMITED):
                response = self._client.request(method, f"/v1{path}", content=body, params=parameters, timeout=patience)
                # Such a request had no effect, so any may be sent again.
                if response.status_code != httpx.codes.TOO_MANY_REQUESTS:
                    break
                time.sleep(1)
        except httpx.RequestError as error:
            cause = f"{self.address} does not answer: {str(error) or type(error).__name__}"
            raise Failed([cause, "Start `hostler serve`, or set --url or HOSTLER_URL."], UNAVAILABLE) from None
        if response.status_code == httpx.codes.NO_CONTENT:
            return response.status_code, None
        try:
            document = response.json()
        except ValueError:
            document = None
        if isinstance(document, dict) and response.is_success:
            return response.status_code, document
        if isinstance(document, dict) and {"title", "detail"} <= document.keys():
            raise _refusal(response.status_code, document, locate)
        answer = f"{response.status_code} {response.reason_phrase}"
        raise Failed([f"{self.address} answered {answer}, and not as a Hostler service does"], UNAVAILABLE)


@contextmanager
def connected(url: str, key_file: Path | None) -> Iterator[Connection]:
    address, key = _address(url), _key(key_file)
    headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
    try:
        # A proxy that is named in the environment has no way to this machine's own service.
        with httpx.Client(base_url=address, headers=headers, trust_env=address.host not in _LOOPBACK) as client:
            yield Connection(client)
    except Failed as failure:
        whole_key = re.compile(rf"(?<!\w){re.escape(key)}(?!\w)")
        stop_with((whole_key.sub("[the key]", line) for line in failure.lines), failure.exit_status)
    except ValidationError as error:
        stop_with([f"{address} sent a {error.title} that this release of hostler cannot read"], UNAVAILABLE)
    except BrokenPipeError:
        # The reader has left, as `head` does. Without this the flush at exit would fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(1) from None


def segment(name: str) -> str:
    """A user's text as one step of a path, even `..`."""
    return quote(name, safe="", errors="replace").replace(".", "%2E") or "%20"


def _refusal(status: int, problem: dict[str, Any], locate: Callable[[str], str]) -> Failed:
    faults = [(str(fault.get("place", "")), str(fault.get("cause", ""))) for fault in problem.get("errors") or []]
    lines = [": ".join(filter(None, (locate(place), cause))) for place, cause in faults]
    if not faults or faults[0][1] not in str(problem["detail"]):
        lines.insert(0, f"{problem['detail']} ({status} {problem['title']})")
    if status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
        return Failed(lines, KEY_REFUSED)
    is_passing = httpx.codes.is_server_error(status) or status == httpx.codes.TOO_MANY_REQUESTS
    return Failed(lines, UNAVAILABLE if is_passing else BAD_INPUT)


def _address(url: str) -> httpx.URL:
    """A bad one is not repeated, as it may hold a secret."""
    try:
        address = httpx.URL(url.strip())
    except (httpx.InvalidURL, UnicodeError):
        address = httpx.URL()
    is_plain = not (address.userinfo or address.query or address.fragment) and 0 <= (address.port or 0) < 2**16
    if not (address.scheme in ("http", "https") and address.host and is_plain):
        stop_with(["--url (HOSTLER_URL): should be like http://127.0.0.1:8000, with no password or query"], BAD_INPUT)
    return address


def _key(key_file: Path | None) -> str:
    if key_file:
        source, key = "--key-file (HOSTLER_KEY_FILE)", _key_in(key_file)
    elif source := next((name for name in _KEY_VARIABLES if os.environ.get(name, "").strip()), ""):
        key = os.environ[source].strip()
    else:
        stop_with(["No key: set HOSTLER_KEY or HOSTLER_OPERATOR_KEY, or give --key-file."], KEY_REFUSED)
    if not re.fullmatch("[!-~]+", key):
        stop_with([f"{source}: should hold one key and nothing else, in ASCII without spaces"], BAD_INPUT)
    return key


def _key_in(path: Path) -> str:
    """The path is not repeated, in case the key itself was given in its place."""
    try:
        with path.open("rb") as file:
            return decode(file.read(_MOST_KEY_FILE_BYTES)).strip()
    except OSError as error:
        stop_with([f"--key-file (HOSTLER_KEY_FILE): cannot be read: {error.strerror}"], BAD_INPUT)
    except BadInput:
        return ""
