"""Our service, as the tests of LTI drive it."""

from dataclasses import asdict

from tests.lti.platforms import read_form
from tests.service.harness import Course
from tests.service.servers import eventually

PICKED = {"custom": {"exercise": "x"}}


class Tool:
    def __init__(self, site, admin):
        self.site, self.admin = site, admin
        self.url = str(admin.base_url).rstrip("/")
        self.course = Course(admin)
        self.course.put(title="Ends in abb", points=20)

    def register(self, platform, **changes):
        fields = asdict(platform.registration)
        fields |= {"deployment_ids": [fields.pop("deployment_id")], "course": self.course.id}
        return self.admin.post("/v1/lti/platforms", json=fields | changes).raise_for_status().json()

    def pick(self, platform, client, picker=None):
        form = read_form(picker or platform.deep_link(client), "ticket")
        form.fields |= {"exercise": "x"}
        returned = platform.return_deep_link(form.submit(client))
        assert returned.status_code < 400, returned.text

    def enrolled(self, platform, client, **options):
        """Launch as a student, and give our name for them."""
        before = {row["student"] for row in self.gradebook()}
        assert platform.launch(client, **options).status_code == 200
        (student,) = {row["student"] for row in self.gradebook()} - before
        return student

    def gradebook(self):
        return self.admin.get(f"{self.course.path}/gradebook").json()["items"]

    def deliveries(self, **query):
        return self.admin.get(f"{self.course.path}/deliveries", params=query).json()["items"]

    def settled(self, state, tries=None):
        """The one delivery of the course, once a try has left it in this state."""

        def found():
            rows = [row for row in self.deliveries(state=state) if row["detail"]]
            return next((row for row in rows if tries in (None, row["tries"])), None)

        return eventually(found, f"a delivery that is {state}")

    def resend(self, delivery=None):
        path = f"{self.course.path}/deliveries/{delivery['id'] + '/' if delivery else ''}resend"
        assert self.admin.post(path).status_code == 202
