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
    homog.setProps("export-request", { data: { ...homog.session.request(), files: homog.uploads.all(), kind, value, serial } });
  }

  // Sends the box being typed in, and says which typed text is still left out.
  function takeTyping() {
    return homog.controls.commitTyping().map((label) => `What was typed in “${label}” is left out, as it is not in use yet.`);
  }

  const refusals = () => homog.boxes.refusedTexts().map((text) => `It leaves out “${text.slice(0, 40)}”, which was refused.`);

  async function copy(text, what, notes) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // The clipboard API needs HTTPS or localhost, which a classroom's server may lack.
      const area = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: text }));
      const focused = document.activeElement;
      area.select();
      const copied = document.execCommand("copy");
      area.remove();
      focused?.focus({ preventScroll: true });
      if (!copied) {
        save(`${what.toLowerCase()}.txt`, text);
        return homog.toast(["The browser would not copy, so it was saved as a file.", ...notes].join(" ").trim());
      }
    }
    homog.toast([`${what} copied.`, ...notes].join(" ").trim());
  }

  // Gives `use` the file's name, and its contents in base64. Back returns to what the file replaces.
  function read(file, near, use) {
    const name = file.name ?? "";
    const most = Number(document.getElementById("shell").dataset.maxBytes);
    if (file.size > most) return homog.session.refuse(near, `${name || "The text"} is too large: the most is ${most >> 20} MB.`);
    const reader = new FileReader();
    reader.onload = () => {
      homog.address.mark();
      use({ name, data: reader.result.split(",")[1] ?? "" });
    };
    reader.onerror = () => homog.session.refuse(near, `${name} could not be read.`);
    reader.readAsDataURL(file);
  }

  function choose(accept, near, use) {
    const input = Object.assign(document.createElement("input"), { type: "file", accept });
    input.onchange = () => read(input.files[0], near, use);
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
    save() {
      const notes = takeTyping();
      // The file takes in the queued actions, so it need not wait for a busy server, unless one of them is a question.
      if (homog.session.asking()) homog.session.whenSettled(() => ask("design"));
      else ask("design");
      if (notes.length) homog.toast(notes.join(" "));
    },

    download: ({ dataset }) => ask(dataset.kind),
    open: () => choose(".json", null, (file) => homog.session.ask("open-file", file, null, (page) => homog.address.visit(page))),

    // A button names the action that takes the file in `data-upload`, and the place for its message in `data-near`.
    upload: ({ dataset: { upload, near } }) => choose("", near, (file) => homog.session.act(upload, file, near)),

    // A page names an export of its own in `data-script`.
    "copy-python"() {
      const kind = document.querySelector("[data-script]")?.dataset.script ?? "python";
      const notes = takeTyping();
      homog.session.whenSettled(() => ask(kind, null, (_, data) => {
        const script = new TextDecoder().decode(data);
        copy(script, "Script", [...notes, ...refusals(), ...(script.match(/(?<=^# )It leaves out .*/gm) ?? [])]);
      }));
    },

    "copy-link"() {
      const notes = takeTyping();
      if (document.body.matches(".offline[data-state=busy]")) homog.toast("The link will be copied once the server has taken in your changes.");
      homog.session.whenSettled(() => {
        const link = homog.address.current();
        const shared = link && homog.shareable(link);
        if (shared) copy(shared.address, "Link", [...notes, ...refusals(), homog.address.leftOut(), shared.note].filter(Boolean));
        else homog.toast("This design is too long for a link. Save it as a file.");
      });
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
    read,
    receive({ serial, name, data, error }) {
      if (serial !== waiting?.serial) return;
      if (error) homog.session.refuse(null, error);
      else waiting.use(name, bytes(data));
    },
  };
})();
