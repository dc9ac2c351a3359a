"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function sortKey(cell) {
  const text = cell.textContent;
  if (!cell.classList.contains("number")) return text;
  const number = parseFloat(text.replace(/^inf/, "Infinity").replaceAll(",", ""));
  return Number.isNaN(number) ? -Infinity : number;
}

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const rising = header.getAttribute("aria-sort") !== "ascending";
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", rising ? "ascending" : "descending");
  const keyed = [...body.rows].map((row) => [sortKey(row.cells[header.cellIndex]), row]);
  keyed.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0) * (rising ? 1 : -1));
  for (const [, row] of keyed) body.append(row);
}

for (const header of all("th")) {
  const button = document.createElement("button");
  button.append(...header.childNodes);
  header.append(button);
  header.addEventListener("click", () => sortBy(header));
}

const form = document.getElementById("filter");
const textOf = (row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();

function applyFilter() {
  const words = form.elements.words.value.toLowerCase().split(/\s+/).filter(Boolean);
  const status = form.elements.status.value;
  for (const table of all("table")) {
    const headers = all("th", table).map((header) => header.textContent);
    const title = table.closest("details")?.firstElementChild.textContent.toLowerCase() ?? "";
    if (!title && !headers[0].startsWith("Module")) continue;
    const column = title ? -1 : headers.indexOf("Status");
    for (const row of table.tBodies[0].rows) {
      const text = `${title} ${textOf(row)}`;
      const otherStatus = column >= 0 && !row.cells[column].textContent.startsWith(status);
      row.hidden = otherStatus || !words.every((word) => text.includes(word));
    }
  }
  for (const module of all("details")) {
    module.hidden = words.length > 0 && !module.querySelector("tbody tr:not([hidden])");
  }
  const points = all(".point");
  for (const point of points) {
    point.classList.toggle("dimmed", document.querySelector(point.getAttribute("href")).hidden);
  }
  const active = form.classList.toggle("active", words.length > 0 || status !== "");
  const shown = all(".point:not(.dimmed)").length;
  form.querySelector("output").value = active ? `${shown} of ${points.length} budgets` : "";
}

form.hidden = false;
form.addEventListener("input", applyFilter);
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("beforeprint", () => all("details").forEach((module) => (module.open = true)));
