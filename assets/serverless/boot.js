// Stands in each page of the site. It finds the site's root from the address, and loads the rest from there.
(() => {
  if (location.protocol === "file:") {
    document.body.textContent = "A browser cannot run this site from a file. In its folder, run: python -m http.server";
    return;
  }
  const settings = JSON.parse(document.getElementById("site-settings")?.textContent ?? "");
  // A host may show the page /cell as /cell, /cell/ or /cell/index.html. The dashboard's own links use the first.
  const bare = location.pathname.replace(/\/(index\.html)?$/, "");
  const root = settings.page === "/" ? bare : bare.slice(0, -settings.page.length);
  history.replaceState(history.state, "", root + settings.page + location.search + location.hash);
  const files = `${root}/${settings.folder}/`;
  window.homogSite = { ...settings, root, files };

  document.querySelector("link[rel=icon]")?.setAttribute("href", `${files}favicon.svg`);
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: `${files}homog.css` }));
  const scripts = ["transport.js", "dash.js", "plotly.js", "homog.js"].map((name) => new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: files + name, async: false, onload, onerror }));
  }));
  Promise.all(scripts).then(
    () => new window.DashRenderer(),
    () => (document.body.textContent = "The dashboard did not load. Check the connection, and reload the page."),
  );
})();
