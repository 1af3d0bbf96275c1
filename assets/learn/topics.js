// Moves between lessons. Each is a step of the browser's history, so Back goes to the one before.
(() => {
  const CLICKER = { PageDown: 1, PageUp: -1 };
  const topics = () => [...document.querySelectorAll(".topics [data-topic]")].map((button) => button.dataset.topic);

  // The address is ahead of the page while the server answers, so quick presses each count.
  const current = () => Math.max(topics().indexOf(new URLSearchParams(location.search).get("topic")), 0);

  function open(topic) {
    if (!topic || topic === topics()[current()]) return;
    homog.address.step({ topic });
    scrollTo(0, 0); // Next is at the end of a lesson.
    document.querySelector(".lesson").scrollTo(0, 0);
  }

  homog.commands["open-topic"] = ({ dataset }) => open(dataset.topic);
  homog.commands["next-topic"] = () => open(topics()[current() + 1]);

  // Captured, because a slider that has the focus would take these keys as long steps.
  addEventListener("keydown", (event) => {
    const way = CLICKER[event.key];
    if (!way || event.ctrlKey || event.metaKey || !homog.look.presenting() || !topics().length) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    open(topics()[current() + way]);
  }, true);
})();
