// The address holds the page's options in its query, and as much of the rest of the workspace as fits after "#".
homog.address = (() => {
  let path = null;
  let link = null;
  let leftOut = "";
  let timer = null;
  let pending = null;

  function read() {
    cancel();
    path = location.pathname;
    const options = homog.look.apply(Object.fromEntries(new URLSearchParams(location.search)));
    const hash = location.hash.length > 1 ? location.hash : null;
    const { kept, queued = [] } = history.state ?? {};
    homog.session.enqueue("arrive", { page: homog.session.page().path, options: queued.length ? { ...kept.options, ...homog.look.apply({}) } : options, link: hash, kept });
    for (const { type, value, near, box, text } of queued) homog.session.enqueue(type, value, near, box && { box, text });
    homog.session.send();
  }

  function cancel() {
    clearTimeout(timer);
    pending = null;
  }

  function flush() {
    if (pending && location.pathname === path) history.replaceState(...pending);
    cancel();
  }

  function write({ workspace, link: newLink, left_out: { parts, in_view: inView } }) {
    link = newLink;
    leftOut = parts.length ? `The link leaves out ${new Intl.ListFormat("en-GB").format(parts)}.` : "";
    const query = new URLSearchParams(workspace.options).toString();
    // The whole workspace rides in the history entry, so that Reload and Back restore what a link has no room for.
    pending = [{ kept: workspace }, "", `${path}${query ? "?" + query : ""}${link ?? ""}`];
    clearTimeout(timer);
    timer = setTimeout(flush, 100); // Browsers limit how often the address may change.
    document.body.classList.toggle("too-long", inView);
    document.getElementById("left-out").textContent = link ? leftOut : "This design is too long for a link.";
    for (const anchor of document.querySelectorAll("header nav a")) {
      anchor.hash = link ?? "";
      anchor.toggleAttribute("aria-current", anchor.pathname === path);
      if (anchor.pathname !== path) continue;
      anchor.setAttribute("aria-current", "page");
      document.getElementById("open-page").textContent = anchor.textContent;
    }
    const full = new URL(pending[2], location);
    full.searchParams.delete("embed");
    document.getElementById("full-page").href = full;
  }

  // A new path shows a new page, which reads the address when it arrives.
  for (const event of ["popstate", "_dashprivate_pushstate"]) {
    addEventListener(event, () => (location.pathname === path ? read() : cancel()));
  }
  addEventListener("click", flush, true);

  // A reload keeps the box being typed in, and any other change that the server has not yet taken in.
  addEventListener("beforeunload", () => {
    flush();
    if (!homog.session.workspace()) return;
    // A page that the menu has only just opened has not yet written the workspace in its history entry.
    const opening = homog.session.workspace().page !== homog.session.page()?.path || location.pathname !== path;
    if (opening && !history.state?.kept && [link, ""].includes(location.hash)) history.replaceState({ kept: homog.session.workspace() }, "");
    if (location.pathname !== path) return;
    homog.controls.commitTyping();
    const { workspace: kept, actions: queued } = homog.session.request();
    if (queued.length && !queued.some(({ type }) => type === "arrive")) history.replaceState({ kept, queued }, "");
  });

  return {
    read,
    write,
    path: () => path,
    leftOut: () => leftOut,

    // Makes the current design a step of the history, so that Back undoes what comes next.
    mark() {
      flush();
      history.pushState(history.state, "", location.href);
    },

    // Opens an address relative to the dashboard's root, such as "cell?cell-R=0.2" or "#d=…".
    go(address) {
      flush();
      const root = new URL(".", new URL(document.getElementById("shell").dataset.health, location));
      history.pushState({}, "", new URL(address, root));
      dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
      scrollTo(0, 0);
    },

    // Opens another page as it was left, but for these options.
    visit(page, options = {}) {
      const query = new URLSearchParams({ ...homog.session.workspace()?.settings[page], ...options }).toString();
      this.go(`.${page}${query ? "?" + query : ""}`);
    },

    // Changes options of this page as a step of the history.
    step(options) {
      flush();
      const next = new URL(location);
      for (const [name, value] of Object.entries(options)) next.searchParams.set(name, value);
      history.pushState(history.state, "", next);
      read();
    },

    current() {
      flush();
      return link && location.href;
    },
  };
})();
