// Keeps #followed up to date while the service marks it with `data-follow`, the address of its page.

import { get } from "./http.js";

const followed = document.getElementById("followed");
let pause = 300;

while (followed.dataset.follow) {
  await new Promise((resume) => setTimeout(resume, pause));
  pause = Math.min(pause * 1.5, 3000);
  try {
    const page = new DOMParser().parseFromString(await get(followed.dataset.follow), "text/html");
    const fresh = page.getElementById("followed");
    followed.dataset.follow = fresh.dataset.follow ?? "";
    // A screen reader hears the outcome, and not every step.
    if (!followed.dataset.follow) followed.setAttribute("aria-live", "polite");
    followed.replaceChildren(...fresh.childNodes);
  } catch (error) {
    if ([401, 403, 404].includes(error.status)) location.reload();
  }
}
