"""A small OIDC provider on loopback, whose one page needs no other host. It signs in whoever is picked."""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import KeySet, RSAKey

CLIENT, SECRET = "alarp", "a-secret-for-the-tests"
ACCOUNTS = {
    "editor": {"email": "Editor@Example.org", "email_verified": True},
    "viewer": {"email": "viewer@example.org", "email_verified": True},
    "stranger": {"email": "stranger@example.org", "email_verified": True},
    "unverified": {"email": "editor@example.org", "email_verified": False},
    # Too many for one cookie, as in a large company.
    "member": {
        "email": "member@example.org",
        "email_verified": True,
        "groups": [*(hashlib.sha256(bytes([n])).hexdigest() for n in range(100)), "safety"],
    },
    "forged": {"email": "editor@example.org", "email_verified": True},
}


def write_settings(path, **changes):
    """A setting given as None is left out."""
    values = {
        "url": "https://alarp.example.org",
        "issuer": "http://127.0.0.1:9",
        "client_id": CLIENT,
        "client_secret": SECRET,
        "viewers": ["viewer@example.org", "group:safety"],
        "editors": ["editor@example.org"],
    }
    lines = [f"{name} = {json.dumps(value)}\n" for name, value in (values | changes).items() if value is not None]
    # In one step, since a running server reads it.
    path.with_suffix(".new").write_text("".join(lines), encoding="utf-8")
    return path.with_suffix(".new").replace(path)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        asked = dict(parse_qsl(address.query))
        if address.path == "/.well-known/openid-configuration":
            self._answer(
                {
                    "issuer": server.issuer,
                    "authorization_endpoint": f"{server.issuer}/authorize",
                    "token_endpoint": f"{server.issuer}/token",
                    "jwks_uri": f"{server.issuer}/keys",
                    "id_token_signing_alg_values_supported": ["RS256"],
                    "code_challenge_methods_supported": ["S256"],
                }
            )
        elif address.path == "/keys":
            self._answer(KeySet([server.key]).as_dict(private=False))
        elif address.path == "/authorize" and asked["client_id"] == CLIENT:
            self._answer("".join(self._link(account, asked) for account in ACCOUNTS))
        else:
            self._answer({}, 404)

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        account, asked = self.server.codes.pop(sent["code"])
        proof = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"].encode()).digest()).rstrip(b"=")
        client = "Basic " + base64.b64encode(f"{CLIENT}:{SECRET}".encode()).decode()
        if self.headers["Authorization"] != client or proof.decode() != asked["code_challenge"]:
            return self._answer({"error": "invalid_client"}, 401)
        now = int(time.time())
        claims = {"iss": self.server.issuer, "sub": account, "aud": CLIENT, "iat": now, "exp": now + 300}
        key = RSAKey.generate_key() if account == "forged" else self.server.key
        token = jwt.encode({"alg": "RS256", "kid": "1"}, claims | {"nonce": asked["nonce"]} | ACCOUNTS[account], key)
        return self._answer({"access_token": secrets.token_hex(), "token_type": "Bearer", "id_token": token})

    def _link(self, account, asked):
        self.server.codes[code := secrets.token_hex()] = account, asked
        back = f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"
        return f'<p><a href="{back}">{account}</a></p>'

    def _answer(self, content, status=200):
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if isinstance(content, str) else "application/json")
        self.end_headers()
        self.wfile.write((content if isinstance(content, str) else json.dumps(content)).encode())

    def log_message(self, *_):
        """Quiet."""


@contextmanager
def providing(port=0):
    """Gives the issuer's URL."""
    with ThreadingHTTPServer(("127.0.0.1", port), _Handler) as server:
        server.issuer, server.codes = f"http://127.0.0.1:{server.server_port}", {}
        server.key = RSAKey.generate_key(parameters={"kid": "1"})
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server.issuer
        finally:
            server.shutdown()
