// Says so when the server goes away, and picks up where it left off when the server is back.
homog.connection = (() => {
  const QUIET_MS = 3000;
  let lastHeard = performance.now();
  let offline = false;
  let asking = false;
  let patience = 10000;

  function setOffline(now) {
    offline = now;
    document.body.classList.toggle("offline", now);
    document.getElementById("offline").textContent = now
      ? "The server is not answering. Your changes are kept, and the page will catch up when it is back."
      : "";
  }

  async function check() {
    const shell = document.getElementById("shell");
    const due = offline || homog.session.waited() > 700 || performance.now() - lastHeard > QUIET_MS;
    if (!shell || asking || !due || document.hidden) return;
    asking = true;
    const options = { cache: "no-store", signal: AbortSignal.timeout(5000) };
    const alive = await fetch(shell.dataset.health, options).then((reply) => reply.ok, () => false);
    asking = false;
    lastHeard = performance.now();
    if (alive && (offline || homog.session.waited() > patience)) {
      patience *= offline ? 1 : 2; // The request may be slow, not lost.
      if (location.pathname === homog.address.path()) homog.session.resend();
      else location.reload(); // A new page was asked for while the server was away.
    }
    if (offline === alive) setOffline(!alive);
  }

  setInterval(check, 1000);
  return {
    heard() {
      lastHeard = performance.now();
      patience = 10000;
      if (offline) setOffline(false);
    },
  };
})();
