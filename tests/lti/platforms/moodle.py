"""Moodle's rules."""

from .protocol import LTI
from .server import Reply, require
from .strict import StrictPlatform


class Moodle(StrictPlatform):
    family = "moodle"
    deployment_id = "3"
    lifetime = 60
    spends_hint = True
    tells_deployment = True
    line_item_path = "/mod/lti/services.php/4/lineitems/{}/lineitem"
    always_has_column = False
    graded_states = ("FullyGraded",)
    unfit_status = 400
    throttle_status = 429  # Moodle does not throttle, but a proxy before it may.
    storage_frame = ""

    def __init__(self, tool_url, **options):
        self.line_item_query, self.own_fields = {"type_id": "3"}, {}
        super().__init__(tool_url, **options)

    def own_claims(self, claims):
        return {LTI + "ext": {"lms": "moodle-2"}, LTI + "tool_platform": {"product_family_code": self.family}}

    def admit_score(self, cell, moment, body):
        require(
            int(moment) > int(self.timestamps.get(cell, 0)), "Refusing score with an earlier timestamp", 409
        )

    def admit_tool(self, tool):
        """Moodle asks for nothing beyond the standard."""

    def score_refusal(self, refusal):
        return Reply([], refusal.status, refusal.reason)
