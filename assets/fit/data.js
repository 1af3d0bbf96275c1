// The fit page's data: dropped, chosen or pasted. The workspace holds them from then on.
(() => {
  const page = () => document.getElementById("fit-page");

  function open(blob, near = "fit-data") {
    homog.files.read(blob, near, (file) => homog.session.ask("fit-open", file, near, () => document.getElementById("fit-paste").close()));
  }

  // An older link names its data only in its query. This browser may still have them.
  homog.painters.push((frame) => {
    if (frame["fit-key-only"]?.[0]) homog.session.act("fit-hold");
  });

  Object.assign(homog.commands, {
    "fit-choose-file"() {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.onchange = () => open(input.files[0]);
      input.click();
    },

    "fit-paste"() {
      const [area, file] = [document.getElementById("fit-text"), homog.session.workspace()?.files["fit-curve"]];
      if (!area.value && file?.text && !file.name) homog.setProps("fit-text", { value: file.text });
      document.getElementById("fit-paste").showModal();
    },

    "fit-use-text"() {
      open(new Blob([document.getElementById("fit-text").value]), "fit-text");
    },

    "fit-example"() {
      homog.address.mark();
      homog.session.act("fit-example");
    },

    "fit-go-to"({ dataset: { key } }) {
      const row = document.getElementById(`fit-${key}-row`) ?? Object.assign(document.getElementById("fit-table-row"), { open: true });
      row.scrollIntoView({ block: "center" });
      row.querySelector(".in-doubt select, input, button")?.focus({ preventScroll: true });
    },
  });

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
    if (text.trim().includes("\n")) open(new Blob([text]));
    else if (file) open(file);
  });
})();
