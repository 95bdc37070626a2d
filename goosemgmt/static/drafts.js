// Keeps what a grid or a long form sends, in this browser, until the site has answered it. If the
// sign-in page or an error came instead, the same user finds it in the form again, not yet saved.
(() => {
  const { user, restored, unplaced, elsewhere, discard } = document.currentScript.dataset;
  const refused = Boolean(document.querySelector("#csrf-failure"));
  const language = document.documentElement.lang;
  const PREFIX = "draft:";
  const SENT = "draft-sent";
  const MAX_AGE = 7 * 24 * 3600 * 1000;
  const forms = [...document.querySelectorAll("main form[method=post]")].filter(
    (form) => form.id === "grid" || form.querySelector("textarea"),
  );
  const address = () => location.pathname + location.search;
  const draftKeys = () => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  const keyOf = new Map();

  const isTicked = (control) => ["checkbox", "radio"].includes(control.type);
  const nameOf = (control) => (isTicked(control) ? `${control.name}=${control.value}` : control.name);
  const controlsOf = (form) =>
    [...form.querySelectorAll(":is(input, select, textarea)[name]")].filter(
      ({ name, type }) => !["csrfmiddlewaretoken", "row"].includes(name) && !["password", "file"].includes(type),
    );

  // Hidden inputs name the versions that the user saw. They are kept too, so that saving the draft
  // finds whatever a colleague has changed since. A grid's untouched rows show the newest values.
  function fieldsOf(form) {
    return controlsOf(form)
      .filter((control) => !control.closest("#grid tbody:not(.edited)"))
      .map((control) => ({
        name: nameOf(control),
        value: isTicked(control) ? control.checked : control.value,
        label: control.type === "hidden" ? "" : (control.ariaLabel ?? control.labels[0]?.textContent.trim()),
      }));
  }

  function keep(form) {
    const key = keyOf.get(form) ?? `${PREFIX}${Date.now()}-${Math.random()}`;
    const draft = { user, language, address: address(), form: form.getAttribute("id"), title: document.title };
    keyOf.set(form, key);
    localStorage.setItem(key, JSON.stringify({ ...draft, time: Date.now(), fields: fieldsOf(form) }));
    sessionStorage.setItem(SENT, key);
  }

  // 1,234 is a thousand in English. In French it is a decimal, which only a covariate's cell accepts.
  function sameNumber(text, control, typedIn) {
    if (typedIn === language || !control.inputMode || !/^[-−]?[1-9]\d{0,2},\d{3}$/.test(text)) return text;
    if (typedIn === "en") return text.replace(",", " ");
    return control.inputMode === "text" ? `${text}0` : text;
  }

  // Returns the fields that the form no longer has a place for.
  function fill(form, { fields, language: typedIn }) {
    const controls = new Map(controlsOf(form).map((control) => [nameOf(control), control]));
    const lost = [];
    for (const field of fields) {
      const control = controls.get(field.name);
      if (!control && field.label === "") {
        form.append(element("input", { type: "hidden", name: field.name, value: field.value }));
        continue; // such as the mark that a query has been put already
      }
      const offered = !control?.options || [...control.options].some(({ value }) => value === field.value);
      if (!control || !offered) {
        lost.push(field);
        continue;
      }
      if (isTicked(control)) control.checked = field.value;
      else control.value = sameNumber(field.value, control, typedIn);
      control.closest("details")?.setAttribute("open", "");
      control.dispatchEvent(new Event("input", { bubbles: true }));
    }
    return lost.filter(({ label, value }) => label && value && value !== true);
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function announce(key, form, ...parts) {
    const button = element("button", { type: "button", className: "outline secondary small" }, discard);
    const notice = element("div", { className: "callout draft" }, ...parts, button);
    notice.setAttribute("role", "status");
    button.addEventListener("click", () => {
      localStorage.removeItem(key);
      notice.remove();
      form?.reset();
      if (form) location.reload();
    });
    const main = document.querySelector("main");
    (form ?? main.querySelector(":scope > :is(h1, .bar)") ?? main.firstElementChild).before(notice);
    return notice;
  }

  function bringBack(key, draft, isAnswer) {
    const isHere = draft.address === address() && !refused && !isAnswer;
    const form = isHere && forms.find((form) => form.getAttribute("id") === draft.form);
    if (!isHere || keyOf.has(form)) {
      const link = element("a", { href: draft.address }, draft.title.replace(/ · goosemgmt$/, ""));
      announce(key, null, element("p", {}, `${elsewhere} `, link));
      return;
    }
    if (form) keyOf.set(form, key);
    const lost = fill(form || element("form"), draft);
    const parts = form ? [element("p", {}, restored)] : [];
    if (lost.length || !form) {
      const list = element("ul");
      for (const { label, value } of lost) list.append(element("li", {}, `${label} — ${value}`));
      parts.push(element("p", {}, unplaced), list);
    }
    announce(key, form || null, ...parts).scrollIntoView({ block: "nearest" });
  }

  function settle() {
    const sent = sessionStorage.getItem(SENT);
    sessionStorage.removeItem(SENT);
    const wentBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
    const isAnswer = Boolean(sent && user) && !refused && !wentBack;
    if (isAnswer) localStorage.removeItem(sent);
    for (const key of draftKeys().sort()) {
      const draft = JSON.parse(localStorage.getItem(key));
      if (Date.now() - draft.time > MAX_AGE || (user && draft.user !== user)) localStorage.removeItem(key);
      else if (user) bringBack(key, draft, isAnswer);
    }
  }

  // Where the browser forbids storage, these throw, and the form is sent as it would be without them.
  document.addEventListener("submit", ({ target, defaultPrevented }) => {
    if (target.matches("#sign-out")) draftKeys().forEach((key) => localStorage.removeItem(key));
    else if (user && !defaultPrevented && forms.includes(target)) keep(target);
  });
  settle();
})();
