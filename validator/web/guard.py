"""Keeps everyone but this user's own browser tab away from the server."""

from hmac import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from validator.web import uploads

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """The host stops DNS rebinding, the origin stops other sites, and the secret stops other users of the machine."""

    def __init__(self, app: ASGIApp, port: int, secret: str) -> None:
        self._app = app
        # A browser leaves out the port when it is the usual one.
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in ("127.0.0.1", "localhost")}
        self._secret = secret

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self._hosts:
            return 403, "rfcheck answers only on this computer's own address."
        foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        if foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "rfcheck answers only its own page."
        if not compare_digest(scope["path"].strip("/").partition("/")[0].encode(), self._secret.encode()):
            return 403, "Open the whole address that `rfcheck serve` printed. It changes at every start."
        # The HTTP server reads no more than the stated length, so this bounds every body.
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        if int(headers.get("content-length", 0)) > uploads.MAX_UPLOAD_BYTES:
            return 413, f"That is more than {uploads.MAX_UPLOAD_BYTES >> 20} MB. Drop fewer files at a time."
        return None
