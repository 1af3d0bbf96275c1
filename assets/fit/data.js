// The fit page's data: dropped, chosen or pasted, and kept in this browser under the key that the address holds.
(() => {
  const MAX_KEPT = 20;
  const OWN_EXPORTS = "[data-command=copy-python], #fit-page [data-command=download]";
  const files = new Map(); // by key: { key, name, data, time }, with the data in base64
  let lastOptions = null;
  let shownPage = null;
  let resent = false;
  let pasted = null; // the key of text that the server has not yet accepted

  const page = () => document.getElementById("fit-page");
  const currentKey = () => homog.session.workspace()?.options.data;
  const done = (request) => new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));

  async function store() {
    const opening = indexedDB.open("homog-fit", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "key" }).createIndex("time", "time");
    return (await done(opening)).transaction("files", "readwrite").objectStore("files");
  }

  async function keep(file) {
    try {
      const kept = await store();
      await done(kept.put({ ...file, time: Date.now() }));
      for (const key of (await done(kept.index("time").getAllKeys())).slice(0, -MAX_KEPT)) kept.delete(key);
    } catch {
      homog.toast("This browser would not store the data, so a reload may lose them.");
    }
  }

  async function recall(key) {
    if (!files.has(key)) {
      const file = await store().then((kept) => done(kept.get(key))).catch(() => null);
      if (file) files.set(key, file);
    }
    return files.get(key);
  }

  function open(blob, near = "fit-data") {
    const name = blob.name ?? "";
    const most = Number(document.getElementById("shell").dataset.maxBytes);
    if (blob.size > most) return homog.session.refuse(near, `${name || "The text"} is too large: the most is ${most >> 20} MB.`);
    const key = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");
    const reader = new FileReader();
    reader.onerror = () => homog.session.refuse(near, `${name} could not be read.`);
    reader.onload = () => {
      files.set(key, { key, name, data: reader.result.split(",")[1] ?? "", isNew: true });
      homog.address.mark(); // Back returns to the data that these replace.
      homog.session.act("fit-open", files.get(key), near);
    };
    reader.readAsDataURL(blob);
    return key;
  }

  async function follow(frame) {
    const [hasFile] = frame["fit-has-file"] ?? [];
    if (hasFile === undefined || !page()) return;
    const { options } = homog.session.workspace();
    const [arrived, before] = [shownPage !== page(), lastOptions];
    [shownPage, lastOptions] = [page(), options];
    // The menu's link has no options, so a return from another page takes up those that were left.
    const isBare = Object.keys(options).every((name) => ["theme", "present", "embed"].includes(name));
    if (arrived && isBare && Object.keys(before ?? {}).length) return homog.session.act("options", { ...before, theme: null, present: null, ...options });
    if (pasted && options.data === pasted) document.getElementById("fit-paste").close();
    if (options.data === pasted) pasted = null;
    const file = options.data && (await recall(options.data));
    page()?.classList.toggle("lacks-file", !hasFile && (!file || resent));
    if (file?.isNew) keep(Object.assign(file, { isNew: false }));
    const resend = !hasFile && file && !resent;
    resent = Boolean(resend);
    if (resend) homog.session.act("fit-resend", file);
  }

  homog.painters.push(follow);

  Object.assign(homog.commands, {
    "fit-choose-file"() {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.onchange = () => open(input.files[0]);
      input.click();
    },

    "fit-paste"() {
      const [area, file] = [document.getElementById("fit-text"), files.get(currentKey())];
      if (!area.value && file && !file.name) homog.setProps("fit-text", { value: new TextDecoder().decode(homog.files.bytes(file.data)) });
      document.getElementById("fit-paste").showModal();
    },

    "fit-use-text"() {
      pasted = open(new Blob([document.getElementById("fit-text").value]), "fit-text");
    },

    "fit-example"() {
      homog.address.mark();
      homog.session.act("fit-example");
    },

    "fit-go-to"({ dataset: { key } }) {
      const row = document.getElementById(`fit-${key}-row`);
      row.scrollIntoView({ block: "center" });
      row.querySelector("input, button").focus({ preventScroll: true });
    },
  });

  // A request may reach another server process, so one that needs the fit takes the file along.
  addEventListener("click", (event) => {
    const file = page() && files.get(currentKey());
    const needsFit = event.target.closest?.(`${OWN_EXPORTS}, [data-action=fit-keep], [data-action=fit-scale]`);
    if (!file || !needsFit) return;
    homog.session.enqueue("fit-resend", file);
    if (!needsFit.dataset.action) homog.session.send();
  }, true);

  const carriesFile = (event) => page() && event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!carriesFile(event)) return;
    event.preventDefault();
    page().classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || page()?.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    if (!carriesFile(event)) return;
    event.preventDefault();
    page().classList.remove("dropping");
    document.getElementById("fit-paste").close();
    const dropped = event.dataTransfer.files;
    if (dropped.length === 1) open(dropped[0]);
    else homog.session.refuse("fit-data", "Drop one file at a time.");
  });

  addEventListener("paste", (event) => {
    if (!page() || event.target.closest?.("input, textarea")) return;
    // A spreadsheet puts a picture of its cells on the clipboard too, so text comes first.
    const [text, [file]] = [event.clipboardData.getData("text"), event.clipboardData.files];
    if (text.trim().includes("\n")) pasted = open(new Blob([text]));
    else if (file) open(file);
  });
})();
