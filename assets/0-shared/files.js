// Saving, opening, copying and exporting.
homog.files = (() => {
  // A journal's column, at a size where 12 px type prints well.
  const FIGURE = { width: 480, height: 340 };
  const PNG_SCALE = 4;
  let waiting = null;
  let serial = 0;

  const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

  function save(name, contents) {
    const href = URL.createObjectURL(new Blob([contents]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(URL.revokeObjectURL, 60000, href);
  }

  // Asks the server for one of its exports, and saves it unless `use` is given.
  function ask(kind, value, use = save) {
    waiting = { serial: ++serial, use };
    homog.setProps("export-request", { data: { ...homog.session.request(), kind, value, serial } });
  }

  async function copy(text, what) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // The clipboard API needs HTTPS or localhost, which a classroom's server may lack.
      const area = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      if (!copied) {
        save(`${what.toLowerCase()}.txt`, text);
        return homog.toast("The browser would not copy, so it was saved as a file.");
      }
    }
    homog.toast(`${what} copied.`);
  }

  function upload(action, accept, near) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.onchange = () => {
      const [file] = input.files;
      const most = Number(document.getElementById("shell").dataset.maxBytes);
      if (file.size > most) return homog.session.refuse(near, `${file.name} is too large: the most is ${most >> 20} MB.`);
      const reader = new FileReader();
      reader.onload = () => homog.controls.act(action, { name: file.name, data: reader.result.split(",")[1] ?? "" }, near);
      reader.onerror = () => homog.session.refuse(near, `${file.name} could not be read.`);
      reader.readAsDataURL(file);
    };
    input.click();
  }

  async function svgOf(id) {
    if (id === "lattice") return homog.lattice.svg(2 * FIGURE.width, FIGURE.height / 2);
    if (homog.pictures[id]) return homog.pictures[id](2 * FIGURE.width);
    const { data, layout } = homog.plotOf(id);
    const onPaper = { ...layout, ...FIGURE, paper_bgcolor: "white" };
    const address = await Plotly.toImage({ data, layout: onPaper }, { format: "svg", ...FIGURE });
    return decodeURIComponent(address.slice(address.indexOf(",") + 1));
  }

  async function pngOf(svg) {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
    await image.decode();
    const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob();
  }

  Object.assign(homog.commands, {
    save: () => ask("design"),
    download: ({ dataset }) => ask(dataset.kind),
    open: () => upload("open-file", ".json"),
    "upload-profile": () => upload("profile", "", "profile"),

    // A page names an export of its own in `data-script`.
    "copy-python"() {
      const kind = document.querySelector("[data-script]")?.dataset.script ?? "python";
      ask(kind, null, (_, data) => copy(new TextDecoder().decode(data), "Script"));
    },

    "copy-link"() {
      const link = homog.address.current();
      if (link) copy(link, "Link");
      else homog.toast("This design is too long for a link. Save it as a file.");
    },

    async export({ dataset: { target, format } }) {
      const name = homog.plotOf(target)?.layout.meta?.name ?? target;
      if (format === "csv") {
        const { data, layout } = homog.plotOf(target);
        return ask("csv", { name, figure: JSON.parse(JSON.stringify({ data, layout })) });
      }
      const svg = await svgOf(target);
      save(`${name}.${format}`, format === "svg" ? svg : await pngOf(svg));
    },
  });

  return {
    ask,
    bytes,
    receive({ serial, name, data, error }) {
      if (serial !== waiting?.serial) return;
      if (error) homog.session.refuse(null, error);
      else waiting.use(name, bytes(data));
    },
  };
})();
