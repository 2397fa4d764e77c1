"""The names of LTI 1.3, and signing that can be told to go wrong."""

import base64
import hmac
import json
import secrets
from dataclasses import dataclass

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding
from joserfc.jwk import RSAKey

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DL = "https://purl.imsglobal.org/spec/lti-dl/claim/"
AGS = "https://purl.imsglobal.org/spec/lti-ags/claim/"
SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
SCORE_TYPE = "application/vnd.ims.lis.v1.score+json"
ASSERTION_TYPE = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
TOOL_CONFIGURATION = "https://purl.imsglobal.org/spec/lti-tool-configuration"
INSTRUCTOR = "http://purl.imsglobal.org/vocab/lis/v2/membership#Instructor"
LEARNER = "http://purl.imsglobal.org/vocab/lis/v2/membership#Learner"
DROP = object()

_LTI_CLAIMS = ("version", "message_type", "deployment_id", "resource_link", "target_link_uri", "roles")
FULL_NAMES = {
    **{name: LTI + name for name in (*_LTI_CLAIMS, "context", "custom", "launch_presentation")},
    "deep_linking_settings": DL + "deep_linking_settings",
    "endpoint": AGS + "endpoint",
}


@dataclass(frozen=True)
class Registration:
    issuer: str
    client_id: str
    deployment_id: str
    auth_url: str
    token_url: str
    jwks_url: str


def new_key():
    return RSAKey.generate_key(2048, {"kid": secrets.token_hex(8), "alg": "RS256", "use": "sig"})


def changed(values, changes):
    merged = dict(values)
    for name, value in (changes or {}).items():
        merged[name if name in values else FULL_NAMES.get(name, name)] = value
    return {name: value for name, value in merged.items() if value is not DROP}


def sign(claims, key, header=None):
    """Sign by hand, since a library will not write a bad token. HS256 is keyed with the public key."""
    header = changed({"typ": "JWT", "alg": "RS256", "kid": key.kid}, header)
    message = b".".join(_encode(json.dumps(part).encode()) for part in (header, claims))
    if header.get("alg") == "none":
        signature = b""
    elif header.get("alg") == "HS256":
        signature = hmac.digest(key.as_pem(private=False), message, "sha256")
    else:
        digest = {"RS384": hashes.SHA384, "RS512": hashes.SHA512}.get(header.get("alg"), hashes.SHA256)
        signature = key.private_key.sign(message, padding.PKCS1v15(), digest())
    return (message + b"." + _encode(signature)).decode()


def _encode(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=")
