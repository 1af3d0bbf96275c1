// Turns clicks and typed values into actions. Elements say what they send in their data attributes.
homog.controls = (() => {
  // These may discard what took work to enter, such as a table or the scales, so Back undoes them.
  const UNDOABLE = new Set(["reset", "back-to-lattice", "preset", "recall", "unpin", "profile", "pair", "units", "sheet-example"]);
  const typing = new Set();

  function act(type, value, near) {
    if (UNDOABLE.has(type)) homog.address.mark();
    homog.session.act(type, value, near);
  }

  addEventListener("click", (event) => {
    const button = event.target.closest?.("button");
    const { action, value, near, command } = button?.dataset ?? {};
    // The next pin moves under the pointer, and pins are counted afresh once one has gone.
    if (action === "unpin" && (event.detail > 1 || homog.session.request().actions.some(({ type }) => type === action))) return;
    if (action) act(action, JSON.parse(value), near);
    if (command) homog.commands[command](button);
  });

  addEventListener("input", (event) => event.isTrusted && event.target.matches("input, textarea") && typing.add(event.target.id));
  addEventListener("focusout", (event) => event.target.matches?.("input") && typing.delete(event.target.id));

  // An action from a box names it, so that the workspace keeps its text as typed, taken or not.
  function actFrom(box, type, value, near) {
    typing.delete(box.id);
    homog.session.touched(box.id);
    if (UNDOABLE.has(type)) homog.address.mark();
    homog.session.act(type, value, near, { box: box.id, text: box.value });
  }

  function commit(target) {
    const owner = target.closest("[data-action], [data-slider]");
    if (!owner) return;
    const to = target.value;
    const { action, value, slider, near = slider } = owner.dataset;
    if (slider) {
      homog.sliders.typed(slider);
      return actFrom(target, "slide", { id: slider, to }, slider);
    }
    const fixed = JSON.parse(value);
    const sent = fixed ? { ...fixed, to } : to;
    if (target.matches("input, textarea")) return actFrom(target, action, sent, near);
    homog.session.touched(target.id);
    if (target.id !== "preset" || to) act(action, sent, near);
  }

  addEventListener("change", ({ target }) => commit(target));
  // Refused text may have become right since, through a change to another box.
  addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches("input[aria-invalid]") && !typing.has(target.id) && commit(target), true);

  Object.assign(homog.commands, {
    "edit-profile": () => document.getElementById("profile-dialog").showModal(),
    "close-dialog": (button) => button.closest("dialog").close(),
  });

  return {
    act,
    actFrom,

    // Sends the box being typed in. Gives the labels of tables that were typed but are not in use yet.
    commitTyping() {
      const boxes = [...typing].map((id) => document.getElementById(id)).filter(Boolean);
      for (const box of boxes) commit(box);
      const waiting = boxes.filter((box) => typing.has(box.id) && box.matches("textarea") && box.checkVisibility());
      return waiting.map((box) => box.labels[0]?.textContent ?? "Table");
    },

    // React holds a box's text too, and would put its own back unless it hears of the change as of typing.
    fill(box, text) {
      if (box.value === text) return;
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    },

    // The boxes whose text must stay: those being typed in, and those whose refused text the workspace cannot hold.
    edited({ notices, workspace }) {
      const preset = document.getElementById("preset");
      if (preset) {
        preset.value = homog.session.workspace()?.design.name;
        if (preset.selectedIndex < 0) preset.selectedIndex = 0;
      }
      for (const { failed, box } of notices) if (failed && box && !workspace?.refused[box]) typing.add(box);
      return new Set(typing);
    },
  };
})();
