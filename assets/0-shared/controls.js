// Turns clicks and typed values into actions. Elements say what they send in their data attributes.
homog.controls = (() => {
  // These may discard what took work to enter, such as a table or the scales, so Back undoes them.
  const UNDOABLE = new Set(["reset", "back-to-lattice", "preset", "recall", "unpin", "open-file", "profile", "pair", "units", "sheet-example"]);
  const typing = new Set();
  const boxes = new Map();

  function act(type, value, near) {
    if (UNDOABLE.has(type)) homog.address.mark();
    homog.session.act(type, value, near);
  }

  addEventListener("click", (event) => {
    const button = event.target.closest?.("button");
    const { action, value, near, command } = button?.dataset ?? {};
    if (action) act(action, JSON.parse(value), near);
    if (command) homog.commands[command](button);
  });

  addEventListener("input", (event) => event.isTrusted && event.target.matches("input, textarea") && typing.add(event.target.id));
  addEventListener("focusout", (event) => event.target.matches?.("input") && typing.delete(event.target.id));

  addEventListener("change", ({ target }) => {
    const owner = target.closest("[data-action], [data-slider]");
    if (!owner) return;
    typing.delete(target.id);
    homog.session.touched(target.id);
    const to = target.value;
    const { action, value, slider, near = slider } = owner.dataset;
    boxes.set(near, target.id);
    if (slider) return homog.sliders.typed(slider, to);
    const fixed = JSON.parse(value);
    if (target.id !== "preset" || to) act(action, fixed ? { ...fixed, to } : to, near);
  });

  Object.assign(homog.commands, {
    "edit-profile": () => document.getElementById("profile-dialog").showModal(),
    "close-dialog": (button) => button.closest("dialog").close(),
    "use-table"() {
      typing.delete("profile-text");
      boxes.set("profile", "profile-text");
      act("profile", { text: document.getElementById("profile-text").value }, "profile");
    },
  });

  return {
    act,

    // React holds a box's text too, and would put its own back unless it hears of the change as of typing.
    fill(box, text) {
      if (box.value === text) return;
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    },

    // The boxes whose text must stay: those being typed in, and those whose text was refused.
    edited(notices) {
      const preset = document.getElementById("preset");
      if (preset) {
        preset.value = homog.session.workspace()?.design.name;
        if (preset.selectedIndex < 0) preset.selectedIndex = 0;
      }
      return new Set([...typing, ...notices.filter((n) => n.failed).map((n) => boxes.get(n.near))]);
    },
  };
})();
