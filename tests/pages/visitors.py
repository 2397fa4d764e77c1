"""Clients that use the pages as a browser would, without one."""

import re

from tests.service.harness import connect

HTML = {"Accept": "text/html"}


def key_of(course, role, student=None):
    made = course.admin.post(f"{course.path}/keys", json={"role": role, "student": student})
    return made.raise_for_status().json()


def signed_in(admin, key):
    """It holds the session's cookie, and `csrf` its token."""
    client = connect(admin.base_url, None)
    client.headers.update(HTML)
    page = client.get(f"/enter/{key}", follow_redirects=True)
    client.csrf = re.search(r'name="csrf-token" content="(\w+)"', page.text)[1]
    return client


def send(client, path, files=None, **fields):
    return client.post(path, data={"csrf_token": client.csrf, **fields}, files=files)
