"use strict";
// This runs before the tables are parsed, so that a long one is never laid out whole.
document.documentElement.classList.add("scripted");

const FIRST_ROWS = 100; // as in page.css
const naturally = new Intl.Collator("en", { numeric: true }).compare;
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const count = (number) => number.toLocaleString("en");

function button(onClick) {
  const element = document.createElement("button");
  element.type = "button";
  element.addEventListener("click", onClick);
  return element;
}

// What a cell is sorted by, or null for one that goes last in either direction.
function sortKey(cell) {
  const text = cell.dataset.size ?? cell.textContent;
  if (text === "") return null;
  if (!cell.matches(".number, [data-size]")) return text;
  const number = Number(text.replace("inf", "Infinity").replaceAll(",", ""));
  return Number.isNaN(number) ? null : number;
}

function compareKeys(a, b) {
  if (typeof a === "string") return naturally(a, b);
  return Number(a > b) - Number(a < b);
}

// A row's words include the name of the module that it is listed under.
const searchTexts = new Map();
function searchText(item) {
  if (!searchTexts.has(item)) {
    const parts = [item.closest("details")?.firstElementChild, ...(item.cells ?? [item])];
    searchTexts.set(item, parts.map((part) => part?.textContent).join(" ").toLowerCase());
  }
  return searchTexts.get(item);
}

class Table {
  constructor(element) {
    this.element = element;
    this.body = element.querySelector("tbody");
    this.headers = all("th", element);
    this.original = [...this.body.rows];
    this.sorted = this.original;
    this.matching = new Set(this.original);
    this.more = button(() => this.showAll());
    this.more.className = "more";
    element.append(this.more);
    this.offerMore();
    for (const header of this.headers) {
      const sorter = button(() => this.sortBy(header));
      sorter.append(...header.childNodes);
      header.append(sorter);
    }
    if (this.headers.some((header) => header.matches(".long, .code"))) this.allowStacking();
  }

  // A phone has no room for long text in columns, so there each cell is shown with its title.
  allowStacking() {
    const titles = this.headers.map((header) => header.textContent);
    for (const row of this.original) {
      [...row.cells].forEach((cell, at) => cell.setAttribute("data-title", titles[at]));
    }
    this.element.classList.add("stackable");
  }

  showAll() {
    this.element.classList.add("whole");
    this.offerMore();
  }

  offerMore() {
    this.more.hidden = this.matching.size <= FIRST_ROWS || this.element.matches(".whole");
    this.more.textContent = `Show all ${count(this.matching.size)} rows`;
  }

  sortBy(header) {
    const rising = header.getAttribute("aria-sort") !== "ascending";
    for (const other of this.headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", rising ? "ascending" : "descending");
    const keyed = this.original.map((row) => ({ row, key: sortKey(row.cells[header.cellIndex]) }));
    const known = keyed.filter(({ key }) => key !== null);
    const unknown = keyed.filter(({ key }) => key === null);
    const direction = rising ? 1 : -1;
    known.sort((a, b) => compareKeys(a.key, b.key) * direction);
    this.sorted = [...known, ...unknown].map(({ row }) => row);
    this.draw();
  }

  filter(matches) {
    this.matching = new Set(this.original.filter(matches));
    this.element.hidden = this.matching.size === 0;
    this.draw();
  }

  // Back to the first rows, since laying out thousands at each key would take seconds.
  draw() {
    this.element.classList.remove("whole");
    this.body.replaceChildren();
    for (const row of this.sorted) {
      if (this.matching.has(row)) this.body.append(row);
    }
    this.offerMore();
  }
}

function applyFilter(form, tables) {
  const words = form.elements.words.value.toLowerCase().split(/\s+/).filter(Boolean);
  const status = form.elements.status.value;
  const active = form.classList.toggle("active", words.length > 0 || status !== "");

  function matches(item) {
    const text = searchText(item);
    return words.every((word) => text.includes(word)) && (!status || item.dataset.status === status);
  }

  for (const table of tables) table.filter(matches);
  for (const item of all("#filtered li")) item.hidden = !matches(item);
  const found = "tbody tr, li:not([hidden])";
  for (const part of all("#filtered section, #filtered details, #filtered ul")) {
    part.hidden = active && !part.querySelector(found);
  }
  for (const point of all(".plot a")) {
    const row = document.getElementById(point.getAttribute("href").slice(1));
    point.classList.toggle("filtered-out", row === null);
  }
  const shown = all(found, form.parentNode).length;
  form.querySelector("output").value = active ? `Matching lines: ${count(shown)}` : "";
  const isScrolledPast = form.parentNode.getBoundingClientRect().top < 0;
  if (isScrolledPast) form.parentNode.scrollIntoView();
}

addEventListener("DOMContentLoaded", () => {
  const tables = all(".table").map((element) => new Table(element));
  const form = document.getElementById("filter");
  const statuses = new Set(all("[data-status]").map((row) => row.dataset.status));
  for (const status of [...statuses].sort()) form.elements.status.add(new Option(status));
  form.elements.status.parentNode.hidden = statuses.size === 0;
  form.addEventListener("input", () => applyFilter(form, tables));
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
});

addEventListener("beforeprint", () => {
  for (const module of all("details")) module.open = true;
});
