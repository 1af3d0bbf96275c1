// Draws a table's preview, and turns its menus into decisions. See components/table_preview.py.
(() => {
  const CHOOSE = "?";
  /** @type {WeakMap<HTMLElement, { text?: string, name?: string, data?: string }>} The tables that no page holds. */
  const sent = new WeakMap();

  /** @type {(tag: string, props?: object, children?: (Node | string)[]) => HTMLElement} */
  function element(tag, props = {}, children = []) {
    const made = Object.assign(document.createElement(tag), props);
    made.append(...children);
    return made;
  }

  /** @type {(label: string, options: string[][], value: string, use: (value: string) => void) => HTMLElement} */
  function menu(label, options, value, use) {
    const select = document.createElement("select");
    if (value === CHOOSE) select.add(Object.assign(new Option("Choose…", CHOOSE), { disabled: true }));
    for (const [key, text] of options) select.add(new Option(text, key));
    select.value = value;
    select.ariaLabel = label;
    select.addEventListener("change", (event) => {
      event.stopPropagation();
      use(select.value);
    });
    return select;
  }

  /** @type {(place: HTMLElement, decisions: TableDecisions, box?: HTMLTextAreaElement) => void} */
  function send(place, decisions, box) {
    const { kind, tableAction, tableNear } = place.dataset;
    const value = { ...sent.get(place), decisions };
    if (sent.has(place)) homog.session.ask("preview-sent-table", { ...value, kind }, tableNear, (/** @type {string} */ json) => draw(place, json));
    if (box) homog.controls.actFrom(box, tableAction, value, tableNear);
    else homog.session.act(tableAction, value, tableNear);
  }

  /** @type {(table: TablePreview, index: number, role: string, unit?: string) => TableDecisions} */
  function withColumn({ columns, roles, decisions }, index, role, unit) {
    const { gives } = roles[role];
    const named = columns.map(({ decided }, other) => {
      if (other === index) return unit ? `${role} (${unit})` : role;
      const isDisplaced = gives && decided && roles[decided.split(" ")[0]].gives === gives;
      return isDisplaced ? "" : decided;
    });
    return { ...decisions, columns: named.flatMap((key, other) => (key ? `${key}=${other + 1}` : [])).join(", ") };
  }

  /** @type {(table: TablePreview) => string[]} */
  const skippedByUser = ({ decisions }) => decisions.skip_rows?.match(/\d+/g) ?? [];

  /** @type {(table: TablePreview, row: PreviewRow, use: string) => TableDecisions} */
  function withRow(table, row, use) {
    if (use === "headings") return { ...table.decisions, heading_row: String(row.number) };
    if (row.use === "headings") return { ...table.decisions, heading_row: "0" };
    const skipped = skippedByUser(table).filter((number) => number !== String(row.number));
    if (use === "skipped") skipped.push(String(row.number));
    return { ...table.decisions, skip_rows: skipped.join(", ") || "none" };
  }

  /** @type {(table: TablePreview, index: number, decide: (decisions: TableDecisions) => void) => HTMLElement} */
  function columnHead(table, index, decide) {
    const { title, role, unit, in_doubt: inDoubt, decided } = table.columns[index];
    const name = `Column ${index + 1}${title ? `, ${title}` : ""}`;
    const roles = Object.entries(table.roles).filter(([key, { offered }]) => offered || key === role);
    const options = roles.map(([key, { label }]) => [key, label]);
    const menus = [menu(name, options, inDoubt ? CHOOSE : role, (chosen) => decide(withColumn(table, index, chosen)))];
    const { units } = table.roles[role];
    const givenUnit = decided.match(/\((.*)\)/)?.[1] ?? "";
    if (units.length && !inDoubt && (givenUnit || !unit)) {
      const choices = [["", "As written"], ...units.map((each) => [each, `In ${each}`])];
      menus.push(menu(`Unit of ${name.toLowerCase()}`, choices, givenUnit, (chosen) => decide(withColumn(table, index, role, chosen))));
    }
    return element("th", { scope: "col", className: inDoubt ? "in-doubt" : role }, menus);
  }

  /** @type {(table: TablePreview, row: PreviewRow) => string[][]} */
  function usesOf(table, row) {
    if (row.use === "headings") return [["headings", "Headings"], ["data", "No headings"]];
    const canBeData = row.use === "data" || skippedByUser(table).includes(String(row.number));
    const uses = [[row.use === "above" ? "above" : "skipped", "Not used"], ["headings", "Headings"]];
    return canBeData ? [["data", "Data"], ...uses] : uses;
  }

  /** @type {(table: TablePreview, row: PreviewRow, decide: (decisions: TableDecisions) => void) => HTMLElement} */
  function tableRow(table, row, decide) {
    const use = menu(`Row ${row.number}`, usesOf(table, row), row.in_doubt ? CHOOSE : row.use, (chosen) => decide(withRow(table, row, chosen)));
    const head = element("th", { scope: "row" }, [element("span", {}, [String(row.number)]), table.runs_across ? "" : use]);
    const isOneLine = row.use === "above" || (row.use === "skipped" && row.cells.length === 1);
    const cells = isOneLine
      ? [element("td", { colSpan: table.columns.length }, [row.cells[0]])]
      : table.columns.map(({ role }, index) => element("td", { className: role }, [row.cells[index] ?? ""]));
    return element("tr", { className: row.in_doubt ? "in-doubt" : row.use }, [head, ...cells]);
  }

  /** @type {(place: HTMLElement, json: string | undefined) => void} */
  function draw(place, json) {
    const focused = place.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    const { scrollLeft = 0, scrollTop = 0 } = place.querySelector(".table-scroller") ?? {};
    place.replaceChildren();
    if (!json) return;
    /** @type {TablePreview} */
    const table = JSON.parse(json);
    /** @param {TableDecisions} decisions */
    const decide = (decisions) => send(place, decisions);
    const tools = [];
    if (table.sheets.length) {
      const sheets = menu("Sheet", table.sheets.map((name) => [name, name]), table.sheet || CHOOSE, (sheet) => decide({ sheet }));
      tools.push(element("label", { className: table.sheet ? "" : "in-doubt" }, ["Sheet", sheets]));
    }
    if (Object.keys(table.decisions).length) {
      tools.push(element("button", { type: "button", className: "quiet", onclick: () => decide({}) }, ["Undo these choices"]));
    }
    if (table.rows.length) {
      const heads = table.columns.map((_, index) => columnHead(table, index, decide));
      const head = element("thead", {}, [element("tr", {}, [element("th", { scope: "col" }, [table.runs_across ? "Column" : "Row"]), ...heads])]);
      const body = element("tbody", {}, table.rows.map((row) => tableRow(table, row, decide)));
      const scroller = element("div", { className: "table-scroller" }, [element("table", { ariaLabel: "How the table was read" }, [head, body])]);
      place.append(scroller);
      scroller.scrollTo(scrollLeft, scrollTop);
    }
    if (tools.length) place.append(element("div", { className: "table-tools" }, tools));
    for (const select of place.querySelectorAll("select")) if (focused && select.ariaLabel === focused) select.focus({ preventScroll: true });
  }

  new MutationObserver((changes) => {
    for (const { target } of changes) if (target instanceof HTMLElement) draw(target, target.dataset.table);
  }).observe(document, { subtree: true, attributeFilter: ["data-table"] });

  /** @type {(button: HTMLElement) => HTMLElement} */
  const previewOf = (button) => /** @type {HTMLElement} */ (document.getElementById(button.dataset.preview ?? ""));

  homog.commands["upload-table"] = (button) => {
    const place = previewOf(button);
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => homog.files.read(input.files?.[0], place.dataset.tableNear, (/** @type {object} */ file) => {
      sent.set(place, file);
      send(place, {});
    });
    input.click();
  };

  homog.commands["use-typed-table"] = (button) => {
    const place = previewOf(button);
    const box = /** @type {HTMLTextAreaElement} */ (document.getElementById(button.dataset.box ?? ""));
    sent.set(place, { text: box.value });
    send(place, {}, box);
  };
})();
