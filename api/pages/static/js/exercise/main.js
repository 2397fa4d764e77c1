// The exercise page.

import { Editor } from "./editor.js";
import { Feedback } from "./feedback.js";
import { HandIn } from "./handin.js";
import { palette } from "./palette.js";
import { serverOf } from "./server.js";

const root = document.querySelector(".editor");
const page = JSON.parse(root.dataset.page);
const server = serverOf(page.urls);
const editor = new Editor(root, page, server, () => feedback.update());
const feedback = new Feedback(document.querySelector(".feedback"), editor);

palette(root);
await new HandIn(page, server, editor, feedback).resume();
root.classList.add("is-ready");
