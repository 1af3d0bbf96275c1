// A moving slider paints from its track. Releasing it asks the server for the exact result.
homog.sliders = (() => {
  const KEY_PAUSE_MS = 150;
  const HOVER_MS = 60;
  const PATIENCE_MS = 600; // for a track. Exact solves in the meantime would only hold it up.
  const STRIDE = 10; // steps, with Shift or a Page key
  const KEYS = { ArrowRight: 1, ArrowUp: 1, PageUp: 1, End: 1, ArrowLeft: -1, ArrowDown: -1, PageDown: -1, Home: -1 };
  let scales = {};
  let states = {};
  let held = null; // the slider under the pointer: only its moves are theirs
  let last = null; // the slider that was last moved
  let down = false;
  let moved = false;
  let previewing = false;
  let timer = null;
  let frame = null;
  let waiting = null;

  const rowOf = (id) => document.querySelector(`[data-slider="${id}"]`);
  const thumbOf = (id) => rowOf(id)?.querySelector("[role=slider]");
  const idAt = (element) => element.closest?.(".dash-slider-container")?.id;
  const stepOf = (id, position) => Math.round((position - scales[id].first) / scales[id].step);

  function showValue(id, value, keepBox) {
    const text = String(Number(value.toPrecision(12)));
    const typed = homog.boxes.text(`${id}-box`);
    if (!keepBox) homog.controls.fill(document.getElementById(`${id}-box`), typed ?? text);
    rowOf(id)?.toggleAttribute("data-as-typed", typed !== undefined);
    thumbOf(id)?.setAttribute("aria-valuetext", text);
  }

  function setPreviewing(now) {
    previewing = now;
    document.body.classList.toggle("previewing", now);
  }

  function preview() {
    frame = null;
    clearTimeout(waiting);
    const step = stepOf(last, states[last].position);
    const values = scales[last].values[step] === states[last].value && homog.tracks.at(last, step);
    setPreviewing(Boolean(values));
    if (values) {
      homog.session.preview(values);
    } else if (homog.tracks.awaited(last) < PATIENCE_MS) {
      waiting = setTimeout(() => moved && (frame ??= requestAnimationFrame(preview)), PATIENCE_MS - homog.tracks.awaited(last));
    } else {
      // The track is late, or the design is impossible and the server must say why.
      homog.session.send();
    }
  }

  function move(id, position) {
    if (id !== held || !states[id] || position === states[id].position) return;
    moveTo(id, position, scales[id].values[stepOf(id, position)]);
  }

  function moveTo(id, position, to) {
    Object.assign(states[id], { position, value: to });
    last = id;
    moved = true;
    homog.boxes.forget(`${id}-box`);
    showValue(id, to);
    homog.session.enqueue("slide", { id, to }, id);
    frame ??= requestAnimationFrame(preview);
    clearTimeout(timer);
    if (!down) timer = setTimeout(release, KEY_PAUSE_MS);
  }

  // The value one step on. A typed value may lie between steps or off the track, and the step starts from there.
  function beside({ values, logarithmic }, value, way) {
    const regular = logarithmic ? values.filter((each) => each > 0) : values;
    const [low, high] = [regular[0], regular.at(-1)];
    if ((value >= low && value <= high) || (logarithmic && value <= 0)) {
      return (way > 0 ? values.find((each) => each > value) : values.findLast((each) => each < value)) ?? value;
    }
    const [from, to] = value < low ? regular : regular.slice(-2);
    return Number(logarithmic ? (value * (to / from) ** way).toPrecision(3) : (value + way * (to - from)).toPrecision(12));
  }

  function press(event) {
    const [id, way] = [idAt(event.target), KEYS[event.key]];
    if (!way || !states[id] || down) return;
    event.stopPropagation(); // The slider's own handler would start from its thumb.
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    held = null;
    const { values, first, step } = scales[id];
    let to = states[id].value;
    if (["Home", "End"].includes(event.key)) to = values.at(way > 0 ? -1 : 0);
    else for (let count = event.shiftKey || event.key.startsWith("Page") ? STRIDE : 1; count--; ) to = beside(scales[id], to, way);
    if (to === states[id].value) return;
    const position = Number((first + step * Math.max(values.findLastIndex((each) => each <= to), 0)).toFixed(12));
    homog.tracks.want(id);
    moveTo(id, position, to);
    homog.setProps(id, { value: position });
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
    down = true;
    homog.tracks.want(id);
  }

  let hover = null;
  addEventListener("pointerover", ({ target }) => {
    clearTimeout(hover);
    if (!down && scales[idAt(target)]) hover = setTimeout(homog.tracks.want, HOVER_MS, idAt(target));
  });
  addEventListener("focusin", ({ target }) => scales[idAt(target)] && homog.tracks.want(idAt(target)));
  addEventListener("pointerdown", grab, true);
  document.addEventListener("keydown", press, true); // After a page's own keys, which the window captures.
  for (const event of ["pointerup", "pointercancel", "blur"]) addEventListener(event, () => down && release());

  return {
    dragging: () => down && moved,
    previewing: () => previewing,

    watch(manifest) {
      [scales, states, held, last] = [structuredClone(manifest), {}, null, null];
      clearTimeout(waiting);
      setPreviewing(false);
      observer.observe(document.getElementById("page"), { subtree: true, childList: true, attributeFilter: ["aria-valuenow"] });
      Object.keys(scales).forEach(label);
    },

    typed(id) {
      last = id;
      setPreviewing(false);
    },

    trackArrived(id) {
      if (id === last && moved) frame ??= requestAnimationFrame(preview);
    },

    // Where an error belongs: by the slider just moved if it can be the cause, else by the quantity's own.
    blame(quantity) {
      const geometry = (name) => ["phi", "R", "a"].includes(name);
      const own = states[last]?.quantity;
      if (own && (own === quantity || (geometry(own) && geometry(quantity)))) return last;
      // Obstacles meet under a load for any of these causes.
      if (["stiffness", "preload"].includes(quantity) && (geometry(own) || ["stiffness", "preload", "Pe"].includes(own))) return last;
      const named = document.getElementById(`${quantity}-message`)?.parentElement.checkVisibility() ? quantity : "geometry";
      return Object.keys(states).find((id) => states[id].quantity === quantity) ?? named;
    },

    show(newStates, edited) {
      cancelAnimationFrame(frame);
      frame = null;
      setPreviewing(false);
      if (!down) held = null;
      for (const [id, state] of Object.entries(newStates)) {
        scales[id].values = state.values ?? homog.session.page().sliders[id].values;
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
