"""A Django site around lti_consumer, run by OpenEdx in its own environment. Prints its registration."""

import json
import sys
import threading
from socketserver import ThreadingMixIn
from types import SimpleNamespace
from wsgiref.simple_server import WSGIServer, make_server

import django
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.http import JsonResponse
from django.urls import include, path

COURSE = "course-v1:Test+AUT+1"
LOCATION = "block-v1:Test+AUT+1+type@lti_consumer+block@exercise"
urlpatterns = []
grades = {}


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


def configure(url):
    settings.configure(
        SECRET_KEY="for tests only",
        ALLOWED_HOSTS=["localhost"],
        ROOT_URLCONF=__name__,
        USE_TZ=True,
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "site.sqlite3"}},
        INSTALLED_APPS=[
            *(f"django.contrib.{name}" for name in ("auth", "contenttypes", "sessions")),
            "config_models",
            "lti_consumer",
        ],
        MIDDLEWARE=[
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
        ],
        TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
        LOGGING={
            "version": 1,
            "handlers": {"stderr": {"class": "logging.StreamHandler"}},
            "root": {"handlers": ["stderr"]},
        },
        MIGRATION_MODULES={"lti_consumer": None},
        PLATFORM_NAME="Open edX",
        LMS_ROOT_URL=url,
        USAGE_ID_PATTERN=r"(?P<usage_id>[^/]+)",
        OPENEDX_TELEMETRY=[],
    )
    django.setup()


def stand_in_for_courseware():
    from lti_consumer.plugin import compat

    block = SimpleNamespace(
        weight=100,
        display_name="Exercise",
        start=None,
        due=None,
        has_score=True,
        scope_ids=SimpleNamespace(usage_id=LOCATION),
        is_past_due=lambda: False,
        max_score=lambda: 100,
        set_user_module_score=lambda user, score, *_: grades.update({user: score}),
    )
    compat.load_enough_xblock = compat.load_block_as_user = lambda location: block
    compat.get_user_from_external_user_id = lambda user: user
    compat.user_has_studio_write_access = lambda *_: True


def install(tool_url):
    from lti_consumer import api, models
    from lti_consumer.data import Lti1p3LaunchData
    from opaque_keys.edx.keys import UsageKey

    passport = models.Lti1p3Passport.objects.create(lti_1p3_tool_keyset_url=f"{tool_url}/lti/jwks")
    config = models.LtiConfiguration(
        version="lti_1p3",
        config_store="CONFIG_ON_DB",
        location=UsageKey.from_string(LOCATION),
        lti_1p3_passport=passport,
        lti_1p3_oidc_url=f"{tool_url}/lti/login",
        lti_1p3_launch_url=f"{tool_url}/lti/launch",
        lti_advantage_ags_mode="declarative",
        lti_advantage_deep_linking_enabled=True,
        lti_advantage_deep_linking_launch_url=f"{tool_url}/lti/launch",
    )
    # Saving would look for the component in a real course.
    models.LtiConfiguration.objects.bulk_create([config])

    def launch_data(user, role):
        return Lti1p3LaunchData(
            user_id=user,
            user_role=role,
            config_id=config.config_id,
            resource_link_id=LOCATION,
            context_id=COURSE,
            context_type=["course_offering"],
            context_title="Automata",
        )

    def start(request):
        item = models.LtiDlContentItem.objects.last()
        data = launch_data(request.GET["user"], request.GET["role"])
        url = api.get_lti_1p3_launch_start_url(data, bool(request.GET["deep_link"]), item and item.pk)
        return JsonResponse({"url": url})

    def state(request):
        scores = [
            {
                "userId": score.user_id,
                "scoreGiven": score.score_given,
                "scoreMaximum": score.score_maximum,
                "activityProgress": score.activity_progress,
                "gradingProgress": score.grading_progress,
                "timestamp": score.timestamp,
            }
            for score in models.LtiAgsScore.objects.order_by("timestamp")
        ]
        items = [
            {"type": item.content_type, **item.attributes} for item in models.LtiDlContentItem.objects.all()
        ]
        return JsonResponse({"scores": scores, "content_items": items, "grades": grades})

    urlpatterns.extend(
        [
            path("api/", include("lti_consumer.plugin.urls")),
            path("test/start", start),
            path("test/state", state),
        ]
    )
    return api.get_lti_1p3_launch_info(launch_data("2", "instructor"))


def main():
    server = make_server("127.0.0.1", 0, None, Server)
    url = f"http://localhost:{server.server_port}"
    configure(url)
    stand_in_for_courseware()
    call_command("migrate", run_syncdb=True, verbosity=0, skip_checks=True)
    info = install(sys.argv[1])
    server.set_app(get_wsgi_application())
    threading.Thread(target=server.serve_forever, daemon=True).start()
    registration = {
        "issuer": url,
        "client_id": info["client_id"],
        "deployment_id": info["deployment_id"],
        "auth_url": info["oidc_callback"],
        "token_url": info["token_url"],
        "jwks_url": info["keyset_url"],
    }
    print(json.dumps(registration), flush=True)
    # The pipe closes when the tests end, however they end.
    sys.stdin.read()


if __name__ == "__main__":
    main()
