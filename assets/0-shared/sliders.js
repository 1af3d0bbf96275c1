// A moving slider paints from its track. Releasing it asks the server for the exact result.
homog.sliders = (() => {
  const KEY_PAUSE_MS = 150;
  const HOVER_MS = 60;
  let scales = {};
  let states = {};
  let held = null; // the slider that the user is working: only its moves are theirs
  let last = null; // the slider that was last moved
  let down = false;
  let moved = false;
  let previewing = false;
  let timer = null;
  let frame = null;

  const rowOf = (id) => document.querySelector(`[data-slider="${id}"]`);
  const thumbOf = (id) => rowOf(id)?.querySelector("[role=slider]");
  const idAt = (element) => element.closest?.(".dash-slider-container")?.id;
  const stepOf = (id, position) => Math.round((position - scales[id].first) / scales[id].step);

  function showValue(id, value, keepBox) {
    const text = String(Number(value.toPrecision(12)));
    if (!keepBox) document.getElementById(`${id}-box`).value = text;
    thumbOf(id)?.setAttribute("aria-valuetext", text);
  }

  function preview() {
    frame = null;
    const values = homog.tracks.at(last, stepOf(last, states[last].position));
    previewing = Boolean(values);
    if (values) {
      homog.session.showError(null);
      homog.paint(values);
    } else {
      // The track is on its way, or the design is impossible and the server must say why.
      homog.session.send();
    }
  }

  function move(id, position) {
    if (id !== held || !states[id] || position === states[id].position) return;
    states[id].position = position;
    const to = scales[id].values[stepOf(id, position)];
    last = id;
    moved = true;
    showValue(id, to);
    homog.session.enqueue("slide", { id, to }, id);
    frame ??= requestAnimationFrame(preview);
    clearTimeout(timer);
    if (!down) timer = setTimeout(release, KEY_PAUSE_MS);
  }

  function release() {
    down = false;
    if (moved) homog.session.send();
    moved = false;
  }

  function label(id) {
    const thumb = thumbOf(id);
    thumb?.setAttribute("aria-labelledby", `${id}-label`);
    thumb?.setAttribute("aria-describedby", `${id}-help ${id}-message`);
    if (states[id]) showValue(id, states[id].value, true);
  }

  const observer = new MutationObserver((changes) => {
    for (const { type, target, addedNodes } of changes) {
      if (type === "attributes") move(idAt(target), Number(target.getAttribute("aria-valuenow")));
      for (const node of addedNodes) {
        if (node instanceof HTMLElement && node.querySelector("[role=slider]")) Object.keys(scales).forEach(label);
      }
    }
  });

  function grab(event) {
    const id = idAt(event.target);
    if (!scales[id]) return;
    held = id;
    down ||= event.type === "pointerdown";
    homog.tracks.want(id);
  }

  let hover = null;
  addEventListener("pointerover", ({ target }) => {
    clearTimeout(hover);
    if (!down && scales[idAt(target)]) hover = setTimeout(homog.tracks.want, HOVER_MS, idAt(target));
  });
  addEventListener("focusin", ({ target }) => scales[idAt(target)] && homog.tracks.want(idAt(target)));
  for (const event of ["pointerdown", "keydown"]) addEventListener(event, grab, true);
  for (const event of ["pointerup", "pointercancel", "blur"]) addEventListener(event, () => down && release());

  return {
    dragging: () => down && moved,
    previewing: () => previewing,

    watch(manifest) {
      [scales, states, held, last, previewing] = [manifest, {}, null, null, false];
      observer.observe(document.getElementById("page"), { subtree: true, childList: true, attributeFilter: ["aria-valuenow"] });
      Object.keys(scales).forEach(label);
    },

    typed(id, to) {
      last = id;
      previewing = false;
      homog.session.act("slide", { id, to }, id);
    },

    trackArrived(id) {
      if (id === last && moved) frame ??= requestAnimationFrame(preview);
    },

    // Where an error belongs: by the slider just moved if it can be the cause, else by the quantity's own.
    blame(quantity) {
      const geometry = (name) => ["phi", "R", "a"].includes(name);
      const own = states[last]?.quantity;
      if (own && (own === quantity || (geometry(own) && geometry(quantity)))) return last;
      return Object.keys(states).find((id) => states[id].quantity === quantity) ?? "geometry";
    },

    show(newStates, edited) {
      cancelAnimationFrame(frame);
      [frame, previewing] = [null, false];
      if (!down) held = null;
      for (const [id, state] of Object.entries(newStates)) {
        if (state.position !== states[id]?.position) homog.setProps(id, { value: state.position });
        showValue(id, state.value, edited.has(`${id}-box`));
        const percent = (step) => `${(100 * step) / (scales[id].values.length - 1)}%`;
        const [from, to] = state.reach ?? [0, 0];
        rowOf(id).style.cssText = `--from: ${percent(from)}; --to: ${percent(to)}`;
      }
      states = newStates;
    },
  };
})();
