// The page of real filters: its band during a drag, its table of layers, and its Save.
(() => {
  // A drag repaints lines only, so the band between two of them is joined up here.
  homog.painters.push((frame) => {
    const plot = frame["efficiency-other"] && homog.sliders.previewing() && homog.plotOf("real-curve");
    if (!plot) return;
    const [own, other] = plot.data.slice(0, 2).map(({ uid }) => plot.querySelector(`.trace${uid} path.js-line`)?.getAttribute("d"));
    if (own && other) plot.querySelector("path.js-fill")?.setAttribute("d", `${own}L${other.slice(1).split("L").reverse().join("L")}Z`);
  });

  // These replace a filter that took work to enter, so Back undoes them.
  const UNDOABLE = ["real-example", "real-kind-chosen", "real-feed", "real-uniform"];
  addEventListener("click", ({ target }) => UNDOABLE.includes(target.closest?.("button")?.dataset.action) && homog.address.mark(), true);

  function useLayers(table) {
    homog.address.mark();
    homog.session.act("real-layers", table, "real-layers");
  }

  const { save } = homog.commands;
  Object.assign(homog.commands, {
    // What is shown may be an example that is not yet the design.
    save: () => (document.getElementById("real") ? homog.files.ask("real-design") : save()),
    "real-filters"({ dataset: { example } }) {
      homog.address.go(`real${example ? `?example=${example}` : ""}${new URL(homog.address.current() ?? location).hash}`);
    },
    "real-table": () => useLayers({ text: document.getElementById("real-table").value }),
    "real-upload"() {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.onchange = () => {
        const [file] = input.files;
        const most = Number(document.getElementById("shell").dataset.maxBytes);
        if (file.size > most) return homog.session.refuse("real-layers", `${file.name} is too large: the most is ${most >> 20} MB.`);
        const reader = new FileReader();
        reader.onload = () => useLayers({ name: file.name, data: reader.result.split(",")[1] ?? "" });
        reader.onerror = () => homog.session.refuse("real-layers", `${file.name} could not be read.`);
        reader.readAsDataURL(file);
      };
      input.click();
    },
  });
})();
