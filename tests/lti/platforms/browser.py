"""As much of a browser as a launch needs, and the steps that all platforms share."""

from dataclasses import dataclass, field
from html import escape
from html.parser import HTMLParser

import httpx

from .protocol import INSTRUCTOR


def fetch(method, url, **options):
    """One request without cookies."""
    return httpx.request(method, url, trust_env=False, verify=False, timeout=30, **options)


def send(client, method, url, **options):
    """One request by the browser, which like a real one sends Secure cookies to loopback."""
    response = client.request(method, url, follow_redirects=False, **options)
    for cookie in client.cookies.jar:
        cookie.secure = False
    return response


@dataclass
class Form:
    action: str
    fields: dict = field(default_factory=dict)

    def submit(self, client):
        """Post the form, and return the page at the end of the redirects."""
        response = send(client, "POST", self.action, data=self.fields)
        for _ in range(10):
            if response.next_request is None:
                return response
            response = send(client, "GET", response.next_request.url)
        raise AssertionError("Too many redirects")

    def html(self, target="_self"):
        inputs = "".join(
            f'<input type="hidden" name="{escape(name)}" value="{escape(value)}">'
            for name, value in self.fields.items()
        )
        return (
            f'<form method="post" action="{escape(self.action)}" target="{target}">{inputs}</form>'
            "<script>document.forms[0].submit()</script>"
        )


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms = []

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.forms.append(Form(attrs.get("action") or ""))
        elif tag == "input" and self.forms and "name" in attrs:
            self.forms[-1].fields[attrs["name"]] = attrs.get("value") or ""


def read_form(page, having):
    """The form of this response that has a field named `having`."""
    parser = _Forms()
    parser.feed(page.text)
    for form in parser.forms:
        if having in form.fields:
            return Form(str(page.url.join(form.action)), form.fields)
    raise AssertionError(f"No form with {having} at {page.url}: {page.status_code} {page.text[:600]}")


class Platform:
    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def launch(self, client, **options):
        """Log in and launch; return the tool's page."""
        return self.authorize(client, **options).submit(client)

    def deep_link(self, client, user="2", roles=(INSTRUCTOR,), **options):
        """Launch a deep-linking request; return the tool's page."""
        return self.launch(client, user=user, roles=roles, deep_link=True, **options)

    def return_deep_link(self, page):
        """Post the tool's answer (a page or a Form); return the platform's response."""
        form = page if isinstance(page, Form) else read_form(page, "JWT")
        return fetch("POST", form.action, data=form.fields)

    def _signed_form(self, login):
        assert login.is_redirect, f"The login did not redirect: {login.status_code} {login.text[:600]}"
        location = login.headers["location"]
        assert location.startswith(self.registration.auth_url), f"The login led to {location}"
        return read_form(fetch("GET", location), "id_token")
