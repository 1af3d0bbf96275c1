// The filter page: how far to trust each headline number, and the other model's curve.
(() => {
  const WORTHLESS = 0.5; // of −ln C_out
  let adding = null; // the plot's data when the other model's trace was asked for

  const short = (value) => homog.format(Number(value.toPrecision(value < 0.1 ? 1 : 2)), value < 0.1 ? 1 : 2);
  const percent = (share) => (share < 1e-4 ? "under 0.01 %" : `± ${short(100 * share)} %`);

  function say(id, measured, words, doubtful = false) {
    const place = document.getElementById(`${id}-trust`);
    place.textContent = measured < 0.999 ? "error not measured" : words;
    place.classList.toggle("doubtful", measured >= 0.999 && doubtful);
  }

  function trust(frame) {
    if (!frame["logs-error"] || !document.getElementById("trust-note")) return;
    const [error, logs, removed, measured] = ["attenuation-error", "logs-error", "percent_removed:logs", "attenuation-measured"].map((key) => frame[key][0]);
    const share = 10 ** logs - 1;
    const inLogs = `error ± ${short(logs)} log`;
    const words = (close, fine) => (error >= WORTHLESS ? "not to be trusted" : close ? `error ${fine}` : inLogs);
    const points = 100 * share * 10 ** -removed;
    say("C-out", measured, words(share < 0.5, percent(share)), error > 0.1);
    say("percent-removed", measured, words(share < 0.5 && removed < 4, points < 0.001 ? "under 0.001" : `± ${short(points)} points`), error > 0.1);
    document.getElementById("trust-note").style.visibility = Math.max(measured, frame["pressure-measured"][0]) < 0.999 ? "hidden" : "";
    const [drop] = frame["pressure-error"];
    for (const id of ["pressure-drop", "permeability"]) say(id, frame["pressure-measured"][0], `error ${percent(drop)}`, drop > 0.1);
  }

  function otherModel(frame) {
    const plot = frame["models-differ"] && homog.plotOf("concentration");
    const trace = plot?.layout?.meta?.other;
    if (!trace) return;
    const differ = frame["models-differ"][0] >= 1;
    plot.classList.toggle("models-agree", !differ);
    if (!differ || !frame.C_other || plot.data === adding || plot.data.some(({ uid }) => uid === trace.uid)) return;
    adding = plot.data;
    const data = [...plot.data, { ...trace, x: frame["C_other:x"], y: frame.C_other }];
    homog.setProps("concentration", { figure: { data, layout: plot.layout } });
  }

  homog.painters.push(trust, otherModel);
})();
