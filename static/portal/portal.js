"use strict";

// A form with data-confirm asks first.
document.addEventListener("submit", (event) => {
  const form = event.target;
  const question = event.submitter?.dataset.confirm || form.dataset.confirm;
  if (!question || form.dataset.confirmed) return;
  event.preventDefault();
  const dialog = document.getElementById("confirmation");
  document.getElementById("confirmation-question").textContent = question;
  dialog.returnValue = "";
  dialog.onclose = () => {
    if (dialog.returnValue !== "yes") return;
    form.dataset.confirmed = "yes";
    form.requestSubmit(event.submitter);
    delete form.dataset.confirmed;
  };
  dialog.showModal();
});

// A select with data-submit sends its form when it changes.
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit]")) event.target.form.requestSubmit();
});

// A table that scrolls sideways must be reachable by keyboard.
const tableBoxes = new ResizeObserver((entries) => {
  for (const { target: box } of entries) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }
});
htmx.onLoad((content) => content.querySelectorAll(".table-box").forEach((box) => tableBoxes.observe(box)));

document.querySelector(".menu-toggle").addEventListener("click", ({ currentTarget: toggle }) => {
  toggle.ariaExpanded = String(toggle.ariaExpanded !== "true");
});

// Picking a node from the list leaves only its number in the box, so its name is shown underneath.
for (const input of document.querySelectorAll("input[list=nodes], input[list=suggestions]")) {
  const name = Object.assign(document.createElement("div"), { className: "chosen", role: "status" });
  const show = () => {
    const options = [...(input.list?.options ?? [])];
    name.textContent = options.find((option) => option.value === input.value.trim())?.label ?? "";
  };
  input.after(name);
  input.addEventListener("input", show);
  show();
}

document.querySelector(".error-summary")?.focus();
