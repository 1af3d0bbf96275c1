// The namespace that the other scripts fill, and what they all use. docs/developing/dashboard.md explains the loop.
window.homog = {
  commands: {},
  painters: [],
  pictures: {}, // by id, the SVG at a given width of each picture that is not a plot

  setProps: (id, props) => window.dash_clientside.set_props(id, props),

  plotOf: (id) => document.getElementById(id)?.querySelector(".js-plotly-plot"),

  // Shows lines of text by a control, or atop the page if the control has no place for them.
  say(near, lines, failed = true) {
    const place = document.getElementById(`${near}-message`) ?? document.getElementById("page-message");
    place.replaceChildren(...lines.map((line) => Object.assign(document.createElement("p"), { textContent: line })));
    place.classList.toggle("failed", failed);
    return place;
  },

  // Storage is refused in some embedded frames. What would be stored then lasts for this visit only.
  stored(store, key, value) {
    try {
      return value === undefined ? window[store].getItem(key) : window[store].setItem(key, value);
    } catch {
      return null;
    }
  },

  toast(text) {
    const toast = document.getElementById("toast");
    toast.textContent = text;
    clearTimeout(toast.timer);
    toast.timer = setTimeout(() => (toast.textContent = ""), Math.max(3000, 80 * text.length));
  },
};
