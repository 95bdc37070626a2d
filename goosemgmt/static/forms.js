// Small aids to forms. Every page works without them.
const tooLarge = document.currentScript.dataset.tooLarge;

for (const input of document.querySelectorAll("input[data-most-megabytes]")) {
  input.addEventListener("change", () => {
    const most = input.dataset.mostMegabytes;
    input.setCustomValidity(input.files[0]?.size > most * 1e6 ? tooLarge.replace("%s", most) : "");
    input.reportValidity();
  });
}

// Once a preview's mapping is altered, the rows below it no longer show what would be imported.
document.querySelector("#mapping")?.addEventListener("input", () => {
  const { reread, confirm } = document.querySelector("#preview").elements;
  reread.classList.remove("outline");
  document.querySelector("#stale").hidden = false;
  document.querySelector("#rows").classList.add("stale");
  if (confirm) confirm.disabled = true;
});

// Enter in the reason imports, where it would otherwise press the form's first button.
for (const input of document.querySelectorAll("#preview .field input")) {
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    input.form.elements.confirm.click();
  });
}

// A page may have changed its address since it was sent. The other language opens at the new one.
document.querySelector("#language")?.addEventListener("submit", ({ target }) => {
  const { next } = target.elements;
  if (next.value.split("?")[0] === location.pathname) next.value = location.pathname + location.search;
});
