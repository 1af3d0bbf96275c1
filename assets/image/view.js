// The picture page: a dropped file, the tint that follows the threshold, and the step to the filter.
(() => {
  const LINK = "http://www.w3.org/1999/xlink";
  const page = () => document.getElementById("image-page");
  const canvas = document.createElement("canvas");
  /** @type {{ source: string, pixels: ImageData | null }} */
  let greys = { source: "", pixels: null };

  /**
   * The pixels of a picture, or null until the browser has decoded it.
   * @param {string} source
   */
  function pixelsOf(source) {
    if (greys.source !== source) {
      const wanted = (greys = { source, pixels: /** @type {ImageData | null} */ (null) });
      const picture = Object.assign(new Image(), { src: source });
      picture.onload = () => {
        const context = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
        context?.drawImage(picture, 0, 0);
        wanted.pixels = context?.getImageData(0, 0, picture.width, picture.height) ?? null;
      };
    }
    return greys.pixels;
  }

  /**
   * A picture that is tinted in the pores, and clear elsewhere.
   * @param {ImageData} pixels
   * @param {number} level The lightest level that is dark.
   * @param {{ tint: number[], dark: boolean }} look
   */
  function tinted(pixels, level, look) {
    const overlay = new ImageData(pixels.width, pixels.height);
    const [colour] = new Uint32Array(Uint8Array.from(look.tint).buffer);
    const words = new Uint32Array(overlay.data.buffer);
    for (let index = 0; index < words.length; index++) {
      if (pixels.data[4 * index] <= level === look.dark) words[index] = colour;
    }
    Object.assign(canvas, { width: pixels.width, height: pixels.height }).getContext("2d")?.putImageData(overlay, 0, 0);
    return canvas.toDataURL();
  }

  /** @param {Frame} frame */
  function paint(frame) {
    const level = frame["image-level"]?.[0];
    const plot = homog.plotOf("image-picture");
    const [picture, tint] = plot?.data ?? [];
    const element = plot?.querySelectorAll(".imagelayer image")[1];
    if (typeof level !== "number" || !tint || !element) return;
    const pixels = pixelsOf(picture.source);
    const isDragged = homog.sliders.previewing() && pixels;
    element.setAttributeNS(LINK, "href", isDragged ? tinted(pixels, Math.round(level), tint.meta) : tint.source);
  }

  homog.painters.push(paint);
  // The greys are decoded before the first step of a drag needs them.
  addEventListener("pointerover", () => {
    const picture = page() && homog.plotOf("image-picture")?.data?.[0];
    if (picture) pixelsOf(picture.source);
  });

  addEventListener("dragover", (event) => {
    if (!page() || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    page()?.classList.add("dropping");
  });
  addEventListener("dragleave", (event) => event.relatedTarget || page()?.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    const files = event.dataTransfer?.files;
    if (!page() || !files?.length) return;
    event.preventDefault();
    page()?.classList.remove("dropping");
    if (files.length > 1) {
      homog.session.refuse("image", "Drop one file. Put the slices of a stack in a zip first.");
      return;
    }
    homog.files.read(files[0], "image", (/** @type {object} */ file) => homog.session.act("image-open", file, "image"));
  });

  homog.commands["use-image"] = () => homog.session.ask("image-use", null, "image-use", () => homog.address.visit("/"));
})();
