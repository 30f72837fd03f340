"""In front of every request. Streamlit checks the host of a page's connection only, trusts pages on any local port,
and gives a download to whoever has its link."""

from urllib.parse import quote, unquote

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from tracker.admission.addresses import host_in
from tracker.admission.policy import Policy
from tracker.admission.provider import CALLBACK, claims_in

_DOWNLOADS, _UPLOADS, _LOGIN = "/media/", "/_stcore/upload_file/", "/auth/login"
_FROM_A_PROXY = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_WANTED = "alarp_wanted"


class Guard:
    def __init__(self, app: ASGIApp, policy: Policy) -> None:
        self._app, self._policy = app, policy

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            answer = PlainTextResponse(refusal, 403) if scope["type"] == "http" else WebSocketClose(1008)
            return await answer(scope, receive, send)

        async def amended(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._amend(request, MutableHeaders(scope=message))
            await send(message)

        return await self._app(scope, receive, amended)

    def _refusal(self, request: HTTPConnection) -> str | None:
        policy, path = self._policy, request.scope["path"]
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if not policy.answers_to(host_in(f"//{host}")):
            return "The dashboard does not answer to this name. It must be its --url, or the url of its --access file."
        if policy.private and any(name in request.headers for name in _FROM_A_PROXY):
            return "Behind a proxy, the dashboard must be started with --access or --read-only."
        if origin not in (None, policy.url, f"http://{host}", f"https://{host}"):
            return "Another site's page may not use the dashboard."
        if path.startswith((_DOWNLOADS, _UPLOADS)):
            role = policy.visitor(claims_in(request.cookies) if policy.sign_in else {}).role
            if role is None:
                return "Sign in to the dashboard as a viewer or an editor first."
            if path.startswith(_UPLOADS) and role != "editor":
                return "Only an editor may upload."
        return None

    def _amend(self, request: HTTPConnection, headers: MutableHeaders) -> None:
        # In another site's frame, a click could be steered onto a button that records.
        headers["Content-Security-Policy"] = "frame-ancestors 'self'"
        headers["Referrer-Policy"] = "same-origin"
        if request.scope["path"].startswith(_DOWNLOADS):
            headers["Cache-Control"] = "no-store"
        url = self._policy.url or ""
        if self._policy.sign_in:
            _keep_the_link(request, headers, url)
        if url.startswith("https:"):
            headers.raw[:] = [(k, v + b"; Secure" if k == b"set-cookie" else v) for k, v in headers.raw]


def _keep_the_link(request: HTTPConnection, headers: MutableHeaders, url: str) -> None:
    """Streamlit ends a sign-in on the first page. Go back to the system and date that the link named."""
    cookie = f"{_WANTED}={{}}; Max-Age={{}}; Path={CALLBACK}; HttpOnly; SameSite=lax"
    if request.scope["path"] == _LOGIN:
        page = request.headers.get("referer", "")
        headers.append("Set-Cookie", cookie.format(quote(page, safe="") if page.startswith(f"{url}/") else "", 900))
    elif request.scope["path"] == CALLBACK:
        page = unquote(request.cookies.get(_WANTED, ""))
        if page.startswith(f"{url}/") and page.isascii() and page.isprintable():
            headers["Location"] = page
        headers.append("Set-Cookie", cookie.format("", 0))
