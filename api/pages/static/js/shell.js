// What every page does: times in the reader's own zone, and a question before what cannot be undone.

const language = document.documentElement.lang;
const locale = navigator.languages.find((tag) => tag.startsWith(language)) ?? language;
const short = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });
const long = new Intl.DateTimeFormat(locale, { dateStyle: "full", timeStyle: "long" });

function showLocalTimes() {
  for (const time of document.querySelectorAll("time[datetime]:not([title])")) {
    const moment = new Date(time.dateTime);
    time.title = long.format(moment);
    time.textContent = short.format(moment);
  }
}

/** The picker shows local time. A hidden field sends the instant, untouched until another is picked. */
function makePicker(input) {
  const moment = new Date(input.value);
  if (input.value && Number.isNaN(moment.getTime())) return;
  const sent = Object.assign(document.createElement("input"), { type: "hidden", name: input.name, value: input.value });
  const local = input.value && new Date(moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  input.removeAttribute("name");
  Object.assign(input, { type: "datetime-local", max: "8999-12-31T23:59", value: local });
  input.after(sent);
  input.addEventListener("input", () => {
    sent.value = input.value && new Date(input.value).toISOString();
  });
}

showLocalTimes();
new MutationObserver(showLocalTimes).observe(document.body, { childList: true, subtree: true });
document.querySelectorAll("input[data-moment]").forEach(makePicker);

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
