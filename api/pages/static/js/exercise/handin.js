// Check, Submit, and earlier attempts.

import { t } from "./dom.js";
import { load, store } from "./draft.js";
import { isSameAnswer } from "./feedback.js";

const RETRY_PAUSE = 3000; // ms

const randomKey = () => [...crypto.getRandomValues(new Uint32Array(4))].map((n) => n.toString(36)).join("-");

export class HandIn {
  constructor(page, server, editor, feedback) {
    Object.assign(this, { page, server, editor, feedback, isBusy: false, turn: 0 });
    this.status = document.querySelector(".handin-status");
    this.sent = load(`${page.key} sent`);
    const actions = {
      check: () => this.#withAnswer((answer) => this.#check(answer)),
      submit: () => this.#withAnswer((answer) => this.#submit(answer)),
      reopen: ({ dataset }) => this.#busy(() => this.#reopen(dataset.attempt, { edit: true })),
      view: ({ dataset }) => this.#busy(() => this.#reopen(dataset.attempt, { edit: false })),
    };
    document.addEventListener("click", ({ target }) => actions[target.dataset?.do]?.(target));
  }

  /** The latest result; and, on a device with no draft, its answer too. */
  async resume() {
    if (this.#latest) await this.#busy(() => this.#reopen(this.#latest, { edit: true, quietly: true }));
  }

  get #latest() {
    return document.querySelector("[data-attempt]")?.dataset.attempt;
  }

  get #attemptsLeft() {
    return JSON.parse(document.querySelector("[data-attempts-left]").dataset.attemptsLeft);
  }

  #say(text, isProblem = false) {
    this.status.textContent = text;
    this.status.classList.toggle("is-problem", isProblem);
  }

  /** The buttons stay enabled, or they would lose the focus. */
  async #busy(act) {
    if (this.isBusy) return;
    const bar = document.querySelector(".handin");
    this.isBusy = true;
    this.turn += 1;
    bar.setAttribute("aria-busy", true);
    try {
      await act();
    } catch (error) {
      this.#say(error.message, true);
    } finally {
      this.isBusy = false;
      bar.removeAttribute("aria-busy");
    }
  }

  #withAnswer(act) {
    const { answer } = this.editor;
    return answer ? this.#busy(() => act(answer)) : this.#say(t("nothing_yet"), true);
  }

  #show(reply, answer, { quietly = false } = {}) {
    if (reply.standing) {
      document.querySelector("#standing").innerHTML = reply.standing;
      document.querySelector("#attempts").innerHTML = reply.attempts;
    }
    this.feedback.show(reply.feedback, answer);
    this.#say(quietly ? "" : reply.summary);
    if (!quietly) this.feedback.root.scrollIntoView({ block: "nearest" });
    if (reply.pending) this.#follow(reply.id, answer);
  }

  /** Until it is graded, or something else is asked for. The answer is safe, so a failure is only waited out. */
  async #follow(id, answer) {
    const { turn } = this;
    while (turn === this.turn) {
      const reply = await this.server
        .attempt(id, { wait: true })
        .catch((error) => ({ pending: error.mayPass, error }));
      if (turn !== this.turn) return;
      if (!reply.pending)
        return reply.error ? this.#say(reply.error.message, true) : this.#show(reply, answer);
      await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSE));
    }
  }

  async #check(answer) {
    this.#say(t("checking"));
    this.#show(await this.server.check(answer), answer);
  }

  /** One answer keeps one key, even over a reload, so sending it again can never use a second attempt. */
  async #submit(answer) {
    const { sent, page } = this;
    // Once another attempt has followed it, or the exercise has changed, the same answer is a new attempt.
    const isRepeat =
      isSameAnswer(sent?.answer, answer) &&
      (!sent.id || (sent.id === this.#latest && sent.version === page.version));
    if (!isRepeat && this.#attemptsLeft === 0) return this.#say(t("no_attempts_left"), true);
    if (!isRepeat && this.#attemptsLeft === 1 && !(await confirmed())) return;
    const wasReceived = isRepeat && this.sent.id;
    if (!isRepeat) this.#remember({ answer, version: this.page.version, key: randomKey() });
    this.#say(t("sending"));
    let reply;
    try {
      reply = await this.server.submit(answer, this.sent.key);
    } catch (error) {
      throw error.mayPass ? new Error(t("maybe_not_received")) : error;
    }
    this.#remember(reply.failed ? null : { ...this.sent, id: reply.id });
    this.#show(reply, answer);
    if (wasReceived && !reply.failed) this.#say(t("already_submitted"));
  }

  #remember(sent) {
    this.sent = sent;
    store(`${this.page.key} sent`, sent);
  }

  async #reopen(id, { edit, quietly }) {
    const [reply, answer] = await Promise.all([this.server.attempt(id), this.server.answerOf(id)]);
    // Unasked, it never replaces a draft.
    if (edit && (!quietly || this.editor.isFresh)) await this.editor.open(answer);
    this.#show(reply, answer, { quietly: quietly || edit });
    if (edit && !quietly) this.editor.tabs.find((tab) => tab.tabIndex === 0).focus();
  }
}

/** A frame may forbid `confirm`, but not a dialog. */
function confirmed() {
  const dialog = document.querySelector("dialog.last-attempt");
  dialog.returnValue = "";
  dialog.onclick = ({ target }) => target.value && dialog.close(target.value);
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}
