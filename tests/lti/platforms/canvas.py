"""Canvas's rules."""

import time
from collections import Counter

from .protocol import LTI
from .server import Reply, require
from .services import seconds
from .strict import StrictPlatform

SUBMISSION = "https://canvas.instructure.com/lti/submission"
# Someone who teaches any course carries this role into those where they study.
INSTITUTION_INSTRUCTOR = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor"
SYSTEM_USER = "http://purl.imsglobal.org/vocab/lis/v2/system/person#User"
STORAGE = """<!doctype html><title>Storage</title><script>
const values = new Map();
addEventListener("message", ({data, origin, source}) => {
  const {subject, key, value, message_id} = data, slot = `${origin} ${key}`;
  if (subject !== "lti.put_data" && subject !== "lti.get_data") return;
  const reply = {subject: `${subject}.response`, message_id, key};
  if (!key || !message_id) reply.error = {code: "bad_request", message: "key and message_id are needed"};
  else {
    if (subject === "lti.put_data") values.set(slot, value);
    reply.value = values.get(slot) ?? null;
  }
  source.postMessage(reply, origin);
});
</script>"""
STORAGE_FRAME = """<iframe name="post_message_forwarding" src="/storage" hidden></iframe><script>
addEventListener("message", ({data, origin, source}) => {
  if (data.subject === "lti.capabilities") source.postMessage({
    subject: "lti.capabilities.response", message_id: data.message_id,
    supported_messages: ["lti.put_data", "lti.get_data"].map(
      subject => ({subject, frame: "post_message_forwarding"})),
  }, origin);
});
</script>"""


class Canvas(StrictPlatform):
    """Also counts `attempts[link, user]`. `throttle_status` may be set to 429.

    Give two of them one `issuer` to play hosted sites.
    """

    family = "canvas"
    deployment_id = "12:8865aa05b4b79b64a91a86042e43af5ea8ae79eb"
    lifetime = 3600
    spends_hint = False
    tells_deployment = False  # The app is installed, and so deployed, after its registration.
    line_item_path = "/api/lti/courses/4/line_items/{}"
    always_has_column = True
    graded_states = ("FullyGraded", "PendingManual")
    unfit_status = 422
    throttle_status = 403
    storage_frame = STORAGE_FRAME

    def __init__(self, tool_url, **options):
        self.line_item_query, self.own_fields = {}, {"lti_storage_target": "post_message_forwarding"}
        self.attempts = Counter()
        super().__init__(tool_url, **options)

    def own_claims(self, claims):
        return {
            "azp": self.registration.client_id,
            LTI + "roles": [INSTITUTION_INSTRUCTOR, *claims[LTI + "roles"], SYSTEM_USER],
            LTI + "tool_platform": {"product_family_code": self.family},
            "https://www.instructure.com/placement": "assignment_selection",
        }

    def admit_score(self, cell, moment, body):
        reason = f"Provided timestamp of {body['timestamp']} before last updated timestamp"
        require(moment >= self.timestamps.get(cell, 0), reason)
        if submitted := body.get("submission", {}).get("submittedAt"):
            require(seconds(submitted) <= time.time() + 60, "Provided submitted_at timestamp in the future")
        if (
            body.get(SUBMISSION, {}).get("new_submission", True)
            and body["gradingProgress"] in self.graded_states
        ):
            self.attempts[cell] += 1

    def admit_tool(self, tool):
        require(any(message.get("placements") for message in tool["messages"]), "placements is missing", 422)

    def score_refusal(self, refusal):
        return Reply({"errors": {"message": refusal.reason}}, refusal.status)

    def route(self, request):
        return Reply(STORAGE) if request.path == "/storage" else super().route(request)
