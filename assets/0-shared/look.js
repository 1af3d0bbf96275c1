// Light or dark, large type for a projector, and the bare page for embedding.
homog.look = (() => {
  const root = document.documentElement;
  const PLAIN_PX = 14;
  const NARROW_PX = 900; // As in 4-narrow.css.
  const { stored } = homog;
  const asked = {}; // The options of the address that set the look. They go along from page to page.
  let revision = 0;

  // A copy of a layout with all its type and margins scaled.
  function enlarged(layout, scale) {
    return JSON.parse(JSON.stringify(layout), (key, value) => {
      if (key === "margin") return Object.fromEntries(Object.entries(value).map(([side, width]) => [side, width * scale]));
      return /font$/.test(key) && value.size ? { ...value, size: value.size * scale } : value;
    });
  }

  const presenting = () => root.classList.contains("present");

  // The user's own choice takes the place of the address's.
  function overrule(option) {
    delete asked[option];
    markButtons();
    homog.session.act("options", { [option]: null });
  }

  function markButtons() {
    document.querySelector("[data-command=theme]")?.setAttribute("aria-pressed", root.dataset.theme === "dark");
    document.querySelector("[data-command=present]")?.setAttribute("aria-pressed", presenting());
  }

  root.dataset.theme = stored("localStorage", "theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.classList.toggle("present", stored("sessionStorage", "present") === "true");

  Object.assign(homog.commands, {
    theme() {
      root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
      stored("localStorage", "theme", root.dataset.theme);
      if (asked.theme) overrule("theme");
      else markButtons();
    },

    present() {
      stored("sessionStorage", "present", root.classList.toggle("present"));
      overrule("present");
    },
  });

  // A dialog or the shape editor that has a use for Escape comes first.
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !presenting() || document.querySelector("dialog[open]")) return;
    setTimeout(() => event.defaultPrevented || homog.commands.present());
  });

  // Plotly would take a swipe as a zoom. A tap still reaches it, as the mouse events that the browser makes of one.
  addEventListener("touchstart", (event) => event.target.closest?.(".js-plotly-plot") && event.stopPropagation(), { capture: true, passive: true });

  return {
    presenting,

    // Takes the look from an address's options, and gives those options with the look that is carried over.
    apply(options) {
      for (const name of ["theme", "present", "embed"]) if (name in options) asked[name] = options[name];
      const { theme, present, embed } = asked;
      if (["light", "dark"].includes(theme)) root.dataset.theme = theme;
      if (present === "1") root.classList.add("present");
      if (embed === "1") root.classList.add("embed");
      markButtons();
      return { ...options, ...asked };
    },

    // A new data revision makes Plotly redraw lines that a drag has painted over.
    dress({ data, layout }) {
      // One of many small panels has no room for larger type.
      const scale = presenting() && !layout.meta?.small ? parseFloat(getComputedStyle(root).fontSize) / PLAIN_PX : 1;
      // A legend that wraps takes its room from the plot.
      const legend = layout.legend && innerWidth <= NARROW_PX ? { legend: { font: { size: 11 }, ...layout.legend } } : {};
      // A trace with no uid would inherit that of the last trace in its place, and a drag would then paint over it.
      return { data: data.map((trace, k) => ({ uid: `unnamed${k}`, ...trace })), layout: { ...enlarged({ ...layout, ...legend }, scale), datarevision: ++revision } };
    },
  };
})();
