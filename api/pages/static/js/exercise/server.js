// What the page asks of the service. An answer is {text} or {file}.

import { get, post } from "../http.js";
import { blobOf } from "./upload.js";

const PATIENCE = 60_000; // ms; a connection that hangs must not leave the buttons dead

function bodyOf({ text, file }) {
  if (!file) return { answer: text };
  const form = new FormData();
  form.append("file", blobOf(file));
  return form;
}

/** An error that `mayPass` is no refusal: the request may have got through, and may be sent again. */
async function patiently(send) {
  try {
    return await send({ signal: AbortSignal.timeout(PATIENCE) });
  } catch (error) {
    throw Object.assign(error, { mayPass: !error.status || error.status === 429 || error.status >= 500 });
  }
}

export function serverOf(urls) {
  const send = (name, answer, headers) =>
    patiently((options) => post(urls[name], bodyOf(answer), { ...options, headers }));
  const ask = (name, query) => {
    const url = new URL(urls[name], location.href);
    for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
    return patiently((options) => get(url, options));
  };
  return {
    transcribe: (answer) => send("transcribe", answer),
    check: (answer) => send("check", answer),
    submit: (answer, key) => send("submit", answer, { "Idempotency-Key": key }),
    attempt: (id, { wait = false } = {}) => ask("attempt", { id, wait }),
    answerOf: (id) => ask("answer", { id }),
  };
}
