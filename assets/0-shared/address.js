// The address holds the page's options in its query, and the design and its pins after "#".
homog.address = (() => {
  let path = null;
  let link = null;
  let timer = null;
  let pending = null;

  function read() {
    cancel();
    path = location.pathname;
    const options = homog.look.apply(Object.fromEntries(new URLSearchParams(location.search)));
    const hash = location.hash.length > 1 ? location.hash : null;
    homog.session.act("arrive", { options, link: hash, kept: hash ? null : history.state?.kept });
  }

  function cancel() {
    clearTimeout(timer);
    pending = null;
  }

  function flush() {
    if (pending && location.pathname === path) history.replaceState(...pending);
    cancel();
  }

  function write({ workspace, version, link: newLink }) {
    link = newLink;
    const query = new URLSearchParams(workspace.options).toString();
    // A design too long for a link rides in the history entry, so that Reload and Back still restore it.
    const state = link ? {} : { kept: { version, design: workspace.design, pins: workspace.pins } };
    pending = [state, "", `${path}${query ? "?" + query : ""}${link ?? ""}`];
    clearTimeout(timer);
    timer = setTimeout(flush, 100); // Browsers limit how often the address may change.
    document.body.classList.toggle("too-long", !link);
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

  return {
    read,
    write,
    path: () => path,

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
