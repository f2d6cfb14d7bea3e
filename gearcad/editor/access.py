"""Who may talk to the editor: only its own page, opened from the address that it printed."""

import secrets
from dataclasses import dataclass, field

from aiohttp import web
from aiohttp.typedefs import Handler

LOOPBACK = "127.0.0.1"

LARGEST_REQUEST = 250_000
"""Bytes."""

_COMMON_POLICY = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'; form-action 'none'"
HEADERS = {
    "Content-Security-Policy": f"{_COMMON_POLICY}; script-src 'self'; connect-src 'self'; "
    "img-src 'self' data:; style-src 'self' 'unsafe-inline'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
REPORT_POLICY = (
    f"{_COMMON_POLICY}; script-src 'unsafe-inline'; img-src data:; style-src 'unsafe-inline'; "
    "sandbox allow-scripts allow-modals"
)
"""The report holds its own script, and so runs apart from the editor's origin."""


@dataclass(frozen=True)
class Access:
    """The editor's port, and the token that every request must carry."""

    port: int
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    @web.middleware
    async def guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Refuse a request that is foreign or too large, before its body is read."""
        host = request.headers.get("Host", "")
        port = "" if self.port == 80 else f":{self.port}"
        if host not in (LOOPBACK + port, f"localhost{port}"):
            raise web.HTTPForbidden(text="The editor answers only under the host that it printed.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            raise web.HTTPForbidden(text="The editor answers only its own page.")
        given = request.query.get("token", "").encode(errors="replace")
        if not secrets.compare_digest(given, self.token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that gearcad edit printed.")
        if (size := request.content_length or 0) > LARGEST_REQUEST:
            refusal = f"The request is too large: the limit is {LARGEST_REQUEST:,} bytes."
            raise web.HTTPRequestEntityTooLarge(LARGEST_REQUEST, size, text=refusal)
        return await handler(request)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    """Give a response those of `HEADERS` that it lacks."""
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
