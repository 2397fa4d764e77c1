"""Learning platforms to test an LTI 1.3 tool against, each a real server on loopback.

    with Moodle(tool_url) as platform:      # or Canvas, or OpenEdx; the tool is on 127.0.0.1
        platform.registration               # issuer, client_id, deployment_id and three URLs
        picker = platform.deep_link(client)                  # the tool's picker, for an instructor
        platform.return_deep_link(page)                      # posts the JWT form of the tool's page
        page = platform.launch(client, user="7", roles=[LEARNER])   # the item last picked
        platform.scores                     # the score bodies accepted

`client` is an httpx client that plays the browser. `authorize` takes the arguments of `launch` but
returns the signed `Form` unsent, to alter, replay or `submit` from another browser.

Moodle and Canvas are strict imitations: `StrictPlatform` lists their switches and the ways to spoil a
launch. OpenEdx runs the platform's own code, and has neither.
"""

from .browser import Form, read_form, send
from .canvas import Canvas
from .moodle import Moodle
from .open_edx import OpenEdx
from .protocol import AGS, DL, DROP, INSTRUCTOR, LEARNER, LTI, Registration, new_key

__all__ = [
    "AGS", "DL", "DROP", "INSTRUCTOR", "LEARNER", "LTI",
    "Canvas", "Form", "Moodle", "OpenEdx", "Registration", "new_key", "read_form", "send",
]  # fmt: skip
