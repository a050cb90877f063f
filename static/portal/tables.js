"use strict";

// Sorts, filters and exports the tables that are whole on the page. A paged table is left to the server, and a
// table with data-plain is left alone. A cell's data-sort, if it has one, is what it sorts by.
(() => {
  const ROWS_FOR_A_FILTER = 12;
  const words = document.getElementById("table-words").dataset;
  const months = words.months.toLowerCase().split("|");
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true, sensitivity: "base" });
  const NUMBER = /^(?:US\$ ?)?([-−+]?\d[\d,]*(?:\.\d+)?)(?: ?%| MWh?)?$/;
  const DATE = /^(?:\p{L}+\.? )?(?:(\d\d?) )?(\p{L}+\.?) (\d{4})(?:,? (\d\d):(\d\d)(?::(\d\d))?)?/u;
  const enhanced = new WeakSet();
  let headings = 0;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  // A cell's text, without its buttons and, if asked, without the notes and tags beside its value.
  function textOf(cell, { notes }) {
    const copy = cell.cloneNode(true);
    for (const control of copy.querySelectorAll("form, button, .visually-hidden")) control.remove();
    for (const part of copy.querySelectorAll("small, br, li, dd, dt")) part.before(" ");
    const tidy = () => copy.textContent.replace(/\s+/g, " ").trim();
    const whole = tidy();
    if (notes) return whole;
    for (const note of copy.querySelectorAll("small, .tag")) note.remove();
    return tidy() || whole;
  }

  function numberIn(text) {
    const found = NUMBER.exec(text);
    return found && found[1].replaceAll(",", "").replace("−", "-").replace("+", "");
  }

  // A number for a number, a date or a range of them; else the text; null for an empty cell.
  function sortValue(cell) {
    const text = cell.dataset.sort ?? textOf(cell, { notes: false });
    if (text === "" || text === "—") return null;
    const number = numberIn(text.split(" – ")[0]);
    if (number !== null) return Number(number);
    const [, day = 1, name, year, hour = 0, minute = 0, second = 0] = DATE.exec(text) ?? [];
    const month = months.indexOf(name?.toLowerCase());
    return month < 0 ? text : Date.UTC(year, month, day, hour, minute, second);
  }

  function compare(one, other, sign) {
    if (one === null || other === null) return (one === null) - (other === null);
    if (typeof one !== typeof other) return typeof one === "number" ? -sign : sign;
    return sign * (typeof one === "number" ? one - other : collator.compare(one, other));
  }

  // Each press goes on: ascending, descending, and back to the order that the page came in.
  function addSorting(table, rows) {
    const cells = [...table.tHead.rows[0].cells];
    for (const heading of cells.filter((cell) => textOf(cell, { notes: true }))) {
      const button = make("button", { type: "button", className: "sort", ariaLabel: words.sort });
      heading.id ||= `heading-${++headings}`;
      button.setAttribute("aria-describedby", heading.id);
      heading.append(button);
      button.addEventListener("click", () => {
        const next = { null: "ascending", ascending: "descending" }[heading.getAttribute("aria-sort")];
        for (const cell of cells) cell.removeAttribute("aria-sort");
        const keyed = rows.map((row) => [sortValue(row.cells[heading.cellIndex]), row]);
        if (next) {
          heading.setAttribute("aria-sort", next);
          keyed.sort(([one], [other]) => compare(one, other, next === "ascending" ? 1 : -1));
        }
        table.tBodies[0].append(...keyed.map(([, row]) => row));
      });
    }
  }

  function addFilter(table, box, rows) {
    const input = make("input", { type: "search", className: "form-control form-control-sm" });
    input.placeholder = input.ariaLabel = words.filter;
    const count = make("span", { role: "status" });
    const bar = make("div", { className: "table-filter" });
    bar.append(input, count);
    box.before(bar);
    let texts;
    input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    input.addEventListener("input", () => {
      texts ??= rows.map((row) => folded([...row.cells].map((cell) => textOf(cell, { notes: true })).join(" ")));
      const wanted = folded(input.value).split(/\s+/).filter(Boolean);
      rows.forEach((row, index) => (row.hidden = !wanted.every((word) => texts[index].includes(word))));
      const shown = rows.filter((row) => !row.hidden).length;
      count.textContent = wanted.length ? `${words.shown} ${shown} / ${rows.length}` : "";
      if (table.tFoot) table.tFoot.hidden = shown < rows.length; // its totals are of all the rows
    });
  }

  function csvCell(cell) {
    const text = textOf(cell, { notes: true });
    // Only a column of figures holds numbers: elsewhere "+502" or "1,2" is somebody's text.
    const number = cell.matches(".num") && !text.endsWith("%") ? numberIn(text) : null;
    if (number !== null) return number;
    const guarded = /^'*[-=+@]/.test(text) ? `'${text}` : text;
    // Excel in Spanish splits at semicolons even inside a quoted cell that is not the first.
    return `"${guarded.replace(/;(?=[\s"]*[-=+@])/g, ";'").replaceAll('"', '""')}"`;
  }

  // A cell that spans several places is written in the first of them.
  function csvOf(table) {
    const rows = [...table.rows].filter((row) => !row.hidden && !row.parentElement.hidden);
    const grid = rows.map(() => []);
    rows.forEach((row, top) => {
      let left = 0;
      for (const cell of row.cells) {
        while (grid[top][left] !== undefined) left += 1;
        for (const line of grid.slice(top, top + cell.rowSpan)) {
          for (let across = 0; across < cell.colSpan; across += 1) line[left + across] = "";
        }
        grid[top][left] = csvCell(cell);
      }
    });
    return `\ufeff${grid.map((line) => `${line.join(",")}\r\n`).join("")}`;
  }

  function addExport(table, box) {
    const button = make("button", { type: "button", className: "link", textContent: words.export });
    const line = make("p", { className: "table-export" });
    line.append(button);
    box.after(line);
    button.addEventListener("click", () => {
      const href = URL.createObjectURL(new Blob([csvOf(table)], { type: "text/csv;charset=utf-8" }));
      const name = folded(document.title.replace(/ · MER Portal$/, "")).replace(/[^a-z0-9]+/g, "-");
      make("a", { href, download: `${name}.csv` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }

  // The links to other pages belong to the last table before them.
  function isPaged(table) {
    const marks = [...document.querySelectorAll(".table-box > table, nav.pages")];
    return table.tHead.matches("[data-listing]") || marks[marks.indexOf(table) + 1]?.matches("nav");
  }

  htmx.onLoad(() => {
    for (const table of document.querySelectorAll(".table-box > table:not([data-plain])")) {
      const rows = [...table.tBodies].flatMap((body) => [...body.rows]);
      if (enhanced.has(table) || !table.tHead || rows.length < 2 || isPaged(table)) continue;
      enhanced.add(table);
      addExport(table, table.parentElement);
      // Rows under subheadings, or that share a cell, make sense only where they are.
      const width = table.tHead.rows[0].cells.length;
      const isGrid = table.tBodies.length === 1 && rows.every((row) => row.cells.length === rows[0].cells.length);
      if (!isGrid) continue;
      if (table.tHead.rows.length === 1 && rows[0].cells.length === width) addSorting(table, rows);
      // A hidden row would still send what is ticked or typed in it.
      const takesInput = table.querySelector("input:not([type=hidden]), select, textarea");
      if (rows.length >= ROWS_FOR_A_FILTER && !takesInput) addFilter(table, table.parentElement, rows);
    }
  });
})();
