// Says so when the server is busy or goes away, and picks up where it left off when the server is back.
homog.connection = (() => {
  const QUIET_MS = 3000;
  const BUSY_MS = 4000; // So long after a refusal, the page still spares the server.
  const OFFLINE = "The server is not answering. Your changes are kept, and the page will catch up when it is back.";
  const BUSY = "The server is busy. Your changes are kept, and the page will catch up by itself.";
  let lastHeard = performance.now();
  let offline = false;
  let busy = false;
  let calm = null;
  let refusals = 0;
  let asking = false;
  let patience = 10000;

  function show() {
    const [notice, text] = [document.getElementById("offline"), offline ? OFFLINE : busy ? BUSY : ""];
    document.body.classList.toggle("offline", offline || busy);
    if (notice.textContent !== text) notice.textContent = text;
  }

  function setOffline(now) {
    offline = now;
    show();
  }

  function calmDown() {
    if (homog.session.waited()) calm = setTimeout(calmDown, 500);
    else [busy, refusals] = [false, 0];
    show();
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
    busy: () => busy,

    // The server had no time for a request. Gives the milliseconds to wait, which differ so that a class spreads out.
    refused() {
      [busy, lastHeard] = [true, performance.now()];
      setOffline(false);
      clearTimeout(calm);
      calm = setTimeout(calmDown, BUSY_MS);
      return (0.5 + Math.random()) * 1000 * 2 ** Math.min(refusals++, 2);
    },

    heard() {
      lastHeard = performance.now();
      patience = 10000;
      if (offline) setOffline(false);
    },
  };
})();
