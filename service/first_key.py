"""The operator key that a service starts with."""

import os
import re

import structlog

from service.settings import CannotStart
from workers.store.keys import Keys

log = structlog.get_logger()

VARIABLE = "HOSTLER_OPERATOR_KEY"
_SAFE_LENGTH = 16


def configured_secret() -> str | None:
    secret = os.environ.get(VARIABLE, "").strip()
    if not re.fullmatch("[!-~]*", secret):
        raise CannotStart(f"{VARIABLE} travels in a header, so it should hold only ASCII letters, digits and signs")
    return secret or None


def ensure_operator_key(keys: Keys, configured: str | None) -> str | None:
    """Gives the secret if a key had to be made."""
    if configured:
        if keys.configure(VARIABLE, configured).revoked:
            log.warning("key.revoked_earlier", variable=VARIABLE)
        elif len(configured) < _SAFE_LENGTH:
            log.warning("key.easy_to_guess", variable=VARIABLE, advised_length=_SAFE_LENGTH)
    return None if keys.operators() else keys.create("first operator key", "operator")[1]
