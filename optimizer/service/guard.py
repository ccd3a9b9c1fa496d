"""Turns away foreign web pages, callers with no token, and bodies that are too large."""

import ipaddress
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .limits import BODY_BYTES

_TOO_LARGE = f"the request is over {BODY_BYTES // 2**20} MB; make the study or its tables smaller"
# plotly.js compiles its 3-D shaders with eval, and sets styles inline.
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


@dataclass(frozen=True)
class Guard:
    """`hosts` are the names that it answers to besides loopback's. None is any name, which needs a token."""

    app: ASGIApp
    token: str | None
    hosts: Sequence[str] | None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > BODY_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return message

        async def labelled(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if refusal := self._refusal(Headers(scope=scope), scope["path"].startswith("/api")):
            status, detail = refusal
            challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else None
            await JSONResponse({"detail": detail}, status, challenge)(scope, receive, labelled)
        else:
            await self.app(scope, counted, labelled)

    def _refusal(self, headers: Headers, is_api: bool) -> tuple[int, str] | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            name = ""
        if self.hosts is not None and ("@" in host or not (is_loopback(name) or name in self.hosts)):
            return 403, "this server does not answer to that Host; start it with --allow-host NAME"
        foreign = is_api and headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if foreign or (origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}")):
            return 403, "requests from other web pages are refused"
        scheme, _, given = headers.get("authorization", "").partition(" ")
        if (
            is_api
            and self.token
            and not (scheme.lower() == "bearer" and secrets.compare_digest(given.encode(), self.token.encode()))
        ):
            return 401, "send the server's token: Authorization: Bearer TOKEN"
        return None
