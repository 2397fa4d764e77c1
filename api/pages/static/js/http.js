// Requests to the service. Addresses come from the page, never from a script, since they may carry the session.

const meta = (name) => document.querySelector(`meta[name="${name}"]`)?.content ?? "";

/** `message` is fit to show, in the page's language. `status` is 0 when no answer came. */
export class HttpError extends Error {
  constructor(message, status = 0, code = "offline") {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** Resolves to the reply: parsed if it is JSON, else text. A `body` is FormData, or anything to send as JSON. */
export async function request(url, { method = "GET", body, headers = {}, signal } = {}) {
  headers = { Accept: "application/json", "X-CSRF-Token": meta("csrf-token"), ...headers };
  if (body !== undefined && !(body instanceof FormData)) {
    body = JSON.stringify(body);
    headers["Content-Type"] = "application/json";
  }
  let response, reply;
  try {
    response = await fetch(url, { method, body, headers, signal });
    const isJson = response.headers.get("Content-Type")?.includes("json");
    reply = await (isJson ? response.json() : response.text());
  } catch (error) {
    throw error.name === "AbortError" ? error : new HttpError(meta("offline-message"));
  }
  if (!response.ok) throw new HttpError(reply.detail ?? meta("offline-message"), response.status, reply.code);
  return reply;
}

export const get = (url, options) => request(url, options);
export const post = (url, body, options) => request(url, { method: "POST", body, ...options });
