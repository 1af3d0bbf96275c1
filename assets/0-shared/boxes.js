// Shows refused text as such, with its message, until it is mended. See framework/boxes.py.
homog.boxes = (() => {
  /** @type {Record<string, BoxText>} By the id of the box. */
  let texts = {};
  /** @type {Set<string>} The boxes that only the browser knows, whose refused text the workspace cannot hold. */
  const own = new Set();
  /** @type {Map<string, HTMLElement>} By the id of the box, where its message is shown. */
  const places = new Map();

  /** @param {string} id */
  const inUse = (id) => document.getElementById(id)?.closest("[hidden], dialog:not([open])") === null;
  const refused = () => Object.keys(texts).filter((id) => texts[id].message);
  const markStale = () => document.body.classList.toggle("stale", homog.session.failed() || refused().some(inUse));

  function restate() {
    for (const id of own) {
      const box = document.getElementById(id);
      if (box instanceof HTMLInputElement && box.value === texts[id]?.text) continue;
      own.delete(id);
      delete texts[id];
    }
    for (const [id, place] of places) {
      if (texts[id]?.message) continue;
      places.delete(id);
      document.getElementById(id)?.removeAttribute("aria-invalid");
      if (place.textContent === place.dataset.refusal) place.replaceChildren();
    }
    for (const id of refused()) {
      const { message = "", near = "page" } = texts[id];
      document.getElementById(id)?.setAttribute("aria-invalid", "true");
      const place = places.get(id);
      if (place?.isConnected && place.textContent === message) continue;
      const said = homog.say(near, [message]);
      said.dataset.refusal = message;
      places.set(id, said);
      if (document.activeElement?.id === id) said.scrollIntoView({ block: "nearest" });
    }
    markStale();
    // Whether a box is in use shows only once Dash has drawn the reply.
    if (places.size) requestAnimationFrame(markStale);
  }

  return {
    restate,
    text: (/** @type {string} */ id) => texts[id]?.text,
    refusedTexts: () => refused().filter(inUse).map((id) => texts[id].text),

    /** @param {typeof texts} standing */
    show(standing) {
      texts = { ...standing, ...Object.fromEntries([...own].map((id) => [id, texts[id]])) };
      restate();
    },

    /** Keeps the message that is shown `near` a script's own box for as long as the box holds this text. */
    hold(box, near) {
      const message = document.getElementById(`${near}-message`)?.textContent;
      if (!message) return;
      own.add(box.id);
      texts[box.id] = { text: box.value, message, near };
      restate();
    },

    /** @param {string} id */
    forget(id) {
      if (!texts[id]) return;
      delete texts[id];
      restate();
    },
  };
})();
