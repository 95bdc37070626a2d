// A filter's closed line names the rows that are ticked.
for (const filter of document.querySelectorAll(".filter details")) {
  filter.addEventListener("input", () => {
    const summary = filter.querySelector("summary");
    const ticked = [...filter.querySelectorAll(":checked")].map((box) => box.value);
    summary.textContent = ticked.join(", ") || summary.dataset.all;
  });
}
