// The exercise form: a preview that follows the typing, errors beside their fields, and trying answers.
// The HTML that is put in place here was escaped by the service's templates.

import { post } from "./http.js";

const PAUSE = 350;
const byId = (id) => document.getElementById(id);
const [form, trial, preview, state] = ["exercise", "trial", "preview", "preview-state"].map(byId);

let timer;
let isAsking = false;
let isBehind = false;
let isUnsaved = "unsaved" in form.dataset;

function showErrors(errors) {
  for (const place of form.querySelectorAll("[data-error-of]")) {
    const error = errors[place.dataset.errorOf];
    place.innerHTML = error ?? "";
    byId(`f-${place.dataset.errorOf}`)?.setAttribute("aria-invalid", Boolean(error));
    if (error) place.closest("details")?.setAttribute("open", "");
  }
  byId("preview-problem").innerHTML = Object.values(errors)[0] ?? "";
}

function showPreview(html) {
  const wasOpen = [...preview.querySelectorAll("details[id]")].map((part) => [part.id, part.open]);
  preview.innerHTML = html;
  for (const [id, open] of wasOpen) byId(id)?.toggleAttribute("open", open);
}

/** One request at a time, since the service cannot drop a compilation that it has begun. */
async function refresh() {
  isBehind = isAsking;
  if (isAsking) return;
  isAsking = true;
  let html = null;
  try {
    const reply = await post(form.dataset.preview, new FormData(form));
    showErrors(reply.errors);
    html = reply.html;
  } catch (error) {
    byId("preview-problem").textContent = error.message;
  }
  const mood = html === null ? "bad" : "good";
  if (html !== null) showPreview(html);
  preview.classList.toggle("stale", html === null);
  byId("preview-problem").hidden = html !== null;
  state.className = `badge ${mood}`;
  if (state.textContent !== state.dataset[mood]) state.textContent = state.dataset[mood];
  isAsking = false;
  if (isBehind) refresh();
}

/** The identifier follows the title until the author types one. */
function suggestIdentifier(identifier, title) {
  let isOurs = !identifier.value;
  const follow = () => {
    const plain = title.value.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();
    if (isOurs) identifier.value = (plain.match(/[a-z0-9]+/g) ?? []).join("-").slice(0, 60);
  };
  identifier.addEventListener("input", () => (isOurs = !identifier.value));
  title.addEventListener("input", follow);
  follow();
}

form.addEventListener("input", () => {
  isUnsaved = true;
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE);
});
form.addEventListener("submit", () => (isUnsaved = false));
// A browser cannot point at a faulty field in a closed section.
form.addEventListener("invalid", (event) => event.target.closest("details").setAttribute("open", ""), true);
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

trial.addEventListener("submit", async (event) => {
  event.preventDefault();
  const fields = new FormData(form);
  fields.set("_answer", byId("answer").value);
  try {
    byId("trial-result").innerHTML = (await post(trial.dataset.try, fields)).html;
  } catch (error) {
    byId("trial-result").textContent = error.message;
  }
});
byId("use-model").addEventListener("click", () => {
  byId("answer").value = preview.querySelector("#model pre")?.textContent ?? "";
  byId("answer").focus();
});

if (byId("_id")) suggestIdentifier(byId("_id"), byId("f-title"));
refresh();
