"""A small OpenID Connect provider on loopback, as strict as a real one, that can also misbehave."""

import hashlib
import json
import secrets
import threading
import time
from base64 import b64encode, urlsafe_b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT_ID, CLIENT_SECRET = "goosemgmt", "known to both"
KEY = RSAKey.generate_key(2048, {"kid": "first"})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        if address.path == "/authorize":
            asked = dict(parse_qsl(address.query))
            server.codes[code := secrets.token_hex()] = asked
            back = urlencode({"code": code, "state": asked["state"]})
            return self.answer(302, {}, Location=f"{asked['redirect_uri']}?{back}")
        if address.path == "/userinfo" and self.headers["Authorization"] != server.bearer:
            return self.answer(401, {"error": "invalid_token"})
        documents = {
            "/.well-known/openid-configuration": {
                "issuer": server.issuer,
                "authorization_endpoint": f"{server.issuer}/authorize",
                "token_endpoint": f"{server.issuer}/token",
                "userinfo_endpoint": f"{server.issuer}/userinfo",
                "jwks_uri": f"{server.issuer}/keys",
                "id_token_signing_alg_values_supported": ["RS256"],
            },
            "/keys": {"keys": [KEY.as_dict(private=False)]},
            "/userinfo": server.userinfo,
        }
        self.answer(200, documents[address.path])

    def do_POST(self):
        sent = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        asked = self.server.codes.pop(sent["code"], {})
        digest = hashlib.sha256(sent.get("code_verifier", "").encode()).digest()
        basic = b64encode(f"{CLIENT_ID}:{CLIENT_SECRET}".encode()).decode()
        if (
            asked.get("code_challenge") != urlsafe_b64encode(digest).decode().rstrip("=")
            or asked["redirect_uri"] != sent["redirect_uri"]
            or self.headers["Authorization"] != f"Basic {basic}"
        ):
            return self.answer(400, {"error": "invalid_grant"})
        now = int(time.time())
        claims = {"iss": self.server.issuer, "aud": CLIENT_ID, "iat": now, "exp": now + 300}
        claims |= {"nonce": asked["nonce"], **self.server.claims}
        stated = {name: value for name, value in claims.items() if value is not None}
        tokens = {"access_token": secrets.token_hex(), "token_type": "Bearer"}
        self.server.bearer = f"Bearer {tokens['access_token']}"
        self.answer(200, tokens | self.server.signed(stated))

    def answer(self, status, document, **headers):
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json"} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *arguments):
        pass


def signed(claims, key=KEY):
    return {"id_token": jwt.encode({"alg": "RS256", "kid": "first"}, claims, key)}


def like_okta(email, verified=True):
    """Return Okta's ID token claims and userinfo answer. Only the second has `email_verified`."""
    claims = {"sub": "00u1madeup", "email": email}
    return claims, claims | {"email_verified": verified}


def like_entra(email, verified="1"):
    """Return Entra's ID token claims and userinfo answer. Only the first has `xms_edov`."""
    userinfo = {"sub": "AAAAmadeup", "email": email}
    return userinfo | {"xms_edov": verified}, userinfo


@contextmanager
def identity_provider():
    """Run a provider that signs anyone in at once, as its `claims`. A claim of None is left out."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.issuer = f"http://127.0.0.1:{server.server_port}"
        server.codes, server.claims, server.userinfo, server.signed = {}, {}, {}, signed
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
