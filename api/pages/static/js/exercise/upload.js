// A file as the answer: chosen or dropped, and kept with the draft.

import { t } from "./dom.js";
import { load, store } from "./draft.js";

/** `file` is {name, data}, with the data in base 64. */
export function blobOf({ name, data }) {
  return new File([Uint8Array.from(atob(data), (character) => character.charCodeAt(0))], name);
}

const encoded = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(file.size ? reader.result.slice(reader.result.indexOf(",") + 1) : "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

export class Upload {
  /** Files may be dropped anywhere on the page, which a near miss would otherwise leave. */
  constructor(root, { key, mostBytes, tell, onChange }) {
    Object.assign(this, { root, key, mostBytes, tell, onChange, file: load(key), isSaved: true });
    const input = root.querySelector("input[type=file]");
    input.addEventListener("change", async () => {
      if (input.files.length) await this.#take(input.files);
      input.value = "";
    });
    root.querySelector("[data-do=remove-file]").addEventListener("click", () => {
      this.set(null);
      input.focus();
    });
    for (const name of ["dragover", "dragleave", "drop"]) {
      document.addEventListener(name, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        root.classList.toggle("is-drop-target", name === "dragover");
        if (name === "drop") this.#take(event.dataTransfer.files);
      });
    }
    this.#render();
  }

  async #take(files) {
    const [file] = files;
    if (files.length !== 1) return this.tell(t("one_file"));
    if (file.size > this.mostBytes) return this.tell(t("file_too_large", { name: file.name }));
    try {
      this.set({ name: file.name, data: await encoded(file) });
    } catch {
      this.tell(t("file_unreadable", { name: file.name }));
    }
  }

  set(file) {
    this.file = file;
    this.isSaved = store(this.key, file);
    this.#render();
    this.onChange();
  }

  #render() {
    this.root.querySelector(".chosen").hidden = !this.file;
    this.root.querySelector(".chosen-name").textContent = this.file?.name ?? "";
  }
}
