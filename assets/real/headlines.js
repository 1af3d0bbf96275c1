// The headlines of real filters that are not plain numbers: a class, and a removal too good to believe.
(() => {
  /** @param {string} key */
  const numbers = (key) => document.querySelectorAll(`#real [data-number="${key}"]`);

  /** @param {Frame} frame */
  function paintClass(frame) {
    const place = document.getElementById("class-label");
    const [index] = frame["class:nearest"] ?? frame.class ?? [];
    if (!place || index === undefined || index === null) return;
    place.textContent = JSON.parse(place.dataset.labels ?? "[]")[Math.round(index)] ?? "";
  }

  // Leaks and flaws, which no model here has, decide what passes so good a filter.
  /** @param {Frame} frame */
  function capRemoval(frame) {
    const most = Number(document.querySelector("#real .headlines")?.getAttribute("data-most-logs"));
    if (!most) return;
    if ((frame.logs?.[0] ?? 0) > most) {
      for (const element of [...numbers("removed"), ...numbers("logs")]) element.textContent = `over ${most}`;
    }
    const least = 10 ** (2 - most);
    for (const key of ["passes", "worst-passes", "class-penetration"]) {
      if ((frame[key]?.[0] ?? least) >= least) continue;
      for (const element of numbers(key)) element.textContent = `under ${least.toFixed(most - 2)}`;
    }
  }

  homog.painters.push(paintClass, capRemoval);
})();
