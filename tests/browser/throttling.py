"""A stand-in for the limit on a key's rate of requests."""

from urllib.parse import urlsplit


def refuse_once_each(page_or_context):
    """Answers the first request of each method and last path segment with 429, and gives the set of those."""
    refused = set()

    def answer(route):
        kind = route.request.method, urlsplit(route.request.url).path.rpartition("/")[2]
        if kind in refused:
            route.fallback()
            return
        refused.add(kind)
        headers = {"Content-Type": "application/problem+json", "Retry-After": "0.05"}
        route.fulfill(status=429, headers=headers, body='{"detail": "this key is over its limit"}')

    page_or_context.route("**/v1/**", answer)
    return refused
