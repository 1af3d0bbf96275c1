// The page of real filters: its band during a drag, and the ways to it and back.
(() => {
  // A drag repaints lines only, so the band between two of them is joined up here.
  homog.painters.push((frame) => {
    const plot = frame["efficiency-other"] && homog.sliders.previewing() && homog.plotOf("real-curve");
    if (!plot) return;
    const [own, other] = plot.data.slice(0, 2).map(({ uid }) => plot.querySelector(`.trace${uid} path.js-line`)?.getAttribute("d"));
    if (own && other) plot.querySelector("path.js-fill")?.setAttribute("d", `${own}L${other.slice(1).split("L").reverse().join("L")}Z`);
  });

  // These replace a filter that took work to enter, so Back undoes them.
  const UNDOABLE = ["real-example", "real-uniform", "real-layer-removed", "solute-removed", "real-calibrate", "real-fit"];
  addEventListener("click", ({ target }) => UNDOABLE.includes(target.closest?.("button")?.dataset.action) && homog.address.mark(), true);

  Object.assign(homog.commands, {
    "real-filters": ({ dataset: { example } }) => homog.address.visit("/real", example ? { example } : {}),
    "real-lifetime": () => homog.address.visit("/lifetime"),
    "real-efficiencies"() {
      const box = document.getElementById("real-efficiencies");
      homog.controls.actFrom(box, "real-efficiencies", { text: box.value }, "real-efficiencies");
    },
    "real-lattice"() {
      homog.controls.act("back-to-lattice");
      if (document.getElementById("real")) homog.session.whenSettled(() => homog.address.visit("/"));
    },
  });
})();
