// Light or dark, large type for a projector, and the bare page for embedding.
homog.look = (() => {
  const root = document.documentElement;
  const LARGE = 1.4;
  let revision = 0;

  // Storage is refused in some embedded frames. The choice then lasts for this visit only.
  function stored(store, key, value) {
    try {
      return value === undefined ? window[store].getItem(key) : window[store].setItem(key, value);
    } catch {
      return null;
    }
  }

  // A copy of a layout with all its type and margins scaled.
  function enlarged(layout, scale) {
    return JSON.parse(JSON.stringify(layout), (key, value) => {
      if (key === "margin") return Object.fromEntries(Object.entries(value).map(([side, width]) => [side, width * scale]));
      return /font$/.test(key) && value.size ? { ...value, size: value.size * scale } : value;
    });
  }

  function markButtons() {
    document.querySelector("[data-command=theme]")?.setAttribute("aria-pressed", root.dataset.theme === "dark");
    document.querySelector("[data-command=present]")?.setAttribute("aria-pressed", root.classList.contains("present"));
  }

  root.dataset.theme = stored("localStorage", "theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.classList.toggle("present", stored("sessionStorage", "present") === "true");

  Object.assign(homog.commands, {
    theme() {
      root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
      stored("localStorage", "theme", root.dataset.theme);
      markButtons();
    },

    present() {
      stored("sessionStorage", "present", root.classList.toggle("present"));
      markButtons();
      homog.session.send();
    },
  });

  return {
    apply({ theme, present, embed }) {
      if (["light", "dark"].includes(theme)) root.dataset.theme = theme;
      if (present === "1") root.classList.add("present");
      if (embed === "1") root.classList.add("embed");
      markButtons();
    },

    // A new data revision makes Plotly redraw lines that a drag has painted over.
    dress({ data, layout }) {
      const scale = root.classList.contains("present") ? LARGE : 1;
      return { data, layout: { ...enlarged(layout, scale), datarevision: ++revision } };
    },
  };
})();
