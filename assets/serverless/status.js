// The site's bar at the foot of the window: how Python's start is going, and what needs a server.
window.homogSite.status = (() => {
  const SERVED = "http://127.0.0.1:8050";
  /** @type {Map<string, string>} What could not be done, by the output of the callback that tried. */
  const wants = new Map();
  /** @type {Set<string>} Those sentences that the user has closed on this page. */
  const closed = new Set();

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
   * @param {(Node | string)[]} children
   */
  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const bar = element("progress", { max: 1, value: 0, ariaLabel: "Starting Python" });
  const words = element("span", {});
  const starting = element("p", { id: "python-start", role: "status" }, bar, words);
  const sentence = element("span", {});
  const link = element("a", { target: "_blank" }, "open this design there");
  const close = element("button", { type: "button" }, "Close");
  const advice = element("span", {}, sentence, " Run ", element("code", {}, "homog serve"), " on your computer, and ", link, ".");
  const needs = element("p", { id: "needs-server", role: "status", hidden: true }, advice, close);
  document.body.append(element("aside", { id: "site-status", ariaLabel: "Python in this browser" }, starting, needs));
  document.body.dataset.python = "starting";

  function aimLink() {
    const address = new URL(homog.address.current() ?? location.href);
    link.href = SERVED + address.pathname.slice(window.homogSite.root.length) + address.search + address.hash;
  }

  function show() {
    const text = [...wants.values()].find((each) => !closed.has(each));
    needs.hidden = !text;
    sentence.textContent = text ?? "";
    if (text) aimLink();
  }

  for (const type of ["pointerover", "focus", "click"]) link.addEventListener(type, aimLink);
  close.addEventListener("click", () => {
    closed.add(sentence.textContent);
    show();
  });

  return {
    progress(share, stage) {
      bar.value = share;
      const text = `${stage} Your changes are kept until it is ready.`;
      if (words.textContent !== text) words.textContent = text;
    },

    ready() {
      starting.hidden = true;
      document.body.dataset.python = "ready";
    },

    failed(text) {
      starting.hidden = false;
      starting.replaceChildren(text);
      document.body.dataset.python = "failed";
    },

    want(output, text) {
      if (text) wants.set(output, text);
      else wants.delete(output);
      show();
    },

    newPage() {
      wants.clear();
      closed.clear();
      show();
    },
  };
})();
