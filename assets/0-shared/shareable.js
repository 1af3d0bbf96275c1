// Where a copied link points, and what its sender should know about who can open it.
(() => {
  const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])\.?$/;
  const ONLY_HERE =
    "It works only on this machine. To share it, send the file from Save, " +
    "or publish a site with “homog site” and name that in HOMOG_SITE_URL.";

  homog.shareable = (link) => {
    const own = new URL(link);
    const site = document.getElementById("shell")?.dataset.siteUrl;
    const address = site ? site + homog.session.page().path + own.search + own.hash : link;
    if (LOOPBACK.test(new URL(address).hostname)) return { address, note: ONLY_HERE };
    return { address, note: site ? `It opens on ${site}.` : "" };
  };
})();
