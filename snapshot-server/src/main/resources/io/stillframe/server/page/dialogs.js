// The two dialogs: a question before a delete, and the whole of a long value.

import { html } from "./dom.js";
import { nameText } from "./text.js";
import { visible } from "./words.js";

/** Resolves to the value of the button that closed it, or to "" after Escape. */
function open(id, ...children) {
  const dialog = html("dialog", { id, class: "card", "aria-labelledby": "dialog-title" }, children);
  dialog.addEventListener("click", ({ target }) => target.matches("button") && dialog.close(target.value));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    }),
  );
}

const title = (...words) => html("h2", { id: "dialog-title" }, words);

/** Cancel has the focus, so pressing Enter twice deletes nothing. */
export async function confirmDelete(question, detail) {
  const buttons = [
    html("button", { autofocus: "" }, "Cancel"),
    html("button", { class: "danger", value: "yes" }, "Delete"),
  ];
  return (
    (await open("confirm", title(question), html("p", {}, detail), html("div", { class: "row" }, buttons))) === "yes"
  );
}

export function showWhole({ object, member, version, value }) {
  const heading = title(`Member ${member}'s segment of `, nameText(object), `, version ${version}`);
  open(
    "whole",
    html("div", { class: "heading" }, heading, html("button", {}, "Close")),
    html("pre", { id: "whole-value", class: "scroller", tabindex: 0 }, visible(value)),
  );
}
