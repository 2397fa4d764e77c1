// The steps of LTI that only a browser can take.

// Canvas's mobile apps name a storage and then never reply.
const PATIENCE_MS = 2000;

function ask(target, origin, message) {
  const platform = window.parent === window ? window.opener : window.parent;
  const storage = target === "_parent" ? platform : platform.frames[target];
  const id = `${Date.now()}-${Math.random()}`;
  return new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE_MS);
    window.addEventListener("message", ({ origin: from, data }) => {
      if (from !== origin || data?.message_id !== id || data.subject !== `${message.subject}.response`) return;
      if (data.error) reject(data.error);
      else resolve(data.value);
    });
    storage.postMessage({ ...message, message_id: id }, origin);
  });
}

async function useStorage(form) {
  const { target, origin, onward } = form.dataset;
  const { state, binding } = form.elements;
  const key = `lti_${state.value}`;
  try {
    if (onward) {
      await ask(target, origin, { subject: "lti.put_data", key, value: binding.value });
      window.location.replace(onward);
    } else {
      binding.value = await ask(target, origin, { subject: "lti.get_data", key });
      form.submit();
    }
  } catch {
    document.getElementById("window").hidden = false;
  }
}

const storage = document.getElementById("storage");
if (storage) useStorage(storage);

document.getElementById("return")?.submit();

const registered = document.getElementById("registered");
if (registered) (window.opener ?? window.parent).postMessage({ subject: registered.dataset.subject }, "*");
