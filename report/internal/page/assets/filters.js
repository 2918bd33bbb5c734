// Filters and paging. A list (data-list) holds items that name their UE, calls and severities.

const byId = (id) => document.getElementById(id);
const filters = { ue: byId("filter-ue"), call: byId("filter-call"), severity: byId("filter-severity") };
const callOptions = [...filters.call.options];
const pageSizes = { runs: 10, findings: 25, ladders: 50, places: 5 };

// Inner lists come first, since a finding is shown only if one of its places is.
const lists = [...document.querySelectorAll("[data-list]")].reverse().map((element) => {
  const items = [...element.children].filter((child) => child.tagName !== "H2");
  const list = { element, items, kind: element.dataset.list, more: document.createElement("button") };
  list.limit = pageSizes[list.kind];
  list.more.className = "more";
  list.more.addEventListener("click", () => showMore(list));
  element.after(list.more);
  return list;
});

// passes ignores a filter that does not apply to the item: a run has no severity.
// The key "t1" stands for every key of that trace, such as "t1-3".
function passes(item) {
  return Object.entries(filters).every(([name, { value }]) =>
    !value || (item.dataset[name]?.split(" ").some((key) => value === key || value.startsWith(`${key}-`)) ?? true));
}

function updateList(list) {
  list.matches = list.items.filter((item) => passes(item) && !item.querySelector(":scope > .places[hidden]"));
  const shown = new Set(list.matches.slice(0, list.limit));
  if (list.matches.includes(list.pinned)) shown.add(list.pinned);
  for (const item of list.items) item.hidden = !shown.has(item);
  if (list.kind === "places") list.element.hidden = list.matches.length === 0;
  const rest = list.matches.length - shown.size;
  list.more.hidden = rest === 0;
  list.more.textContent = `Show more ${list.kind} (${rest} not shown)`;
}

function showMore(list) {
  const next = list.matches.find((item) => item.hidden);
  list.limit *= 4;
  updateList(list);
  next.querySelector("summary, a")?.focus();
}

function listsOf(kind) {
  return lists.filter((list) => list.kind === kind);
}

// describeFilters is printed too, so that nobody takes a filtered copy for the whole.
function describeFilters() {
  const active = Object.values(filters).filter((select) => select.value);
  const share = (kind) => {
    const sum = (part) => listsOf(kind).reduce((n, list) => n + list[part].length, 0);
    return `${sum("matches")} of ${sum("items")} ${kind}`;
  };
  const names = active.map((select) => select.selectedOptions[0].text).join(", ");
  byId("filter-status").textContent = names && `Filtered (${names}): ${share("findings")}, ${share("ladders")}.`;
  byId("filter-clear").hidden = active.length === 0;
}

function applyFilters() {
  lists.forEach(updateList);
  describeFilters();
  document.body.dataset.only = filters.severity.value;
  if (!filters.ue.value && !filters.call.value) return;
  for (const { matches } of listsOf("ladders")) {
    if (matches.length > 0) openAround(matches[0]);
  }
}

function offerCalls() {
  const { ue, call } = filters;
  const chosen = call.selectedOptions[0];
  const offered = callOptions.filter((option) => !ue.value || !option.value || option.dataset.ue === ue.value);
  call.replaceChildren(...offered);
  call.value = offered.includes(chosen) ? chosen.value : "";
}

function clearFilters() {
  for (const select of Object.values(filters)) select.value = "";
  offerCalls();
  applyFilters();
}

function openAround(element) {
  for (let e = element.closest("details"); e; e = e.parentElement.closest("details")) e.open = true;
}

// reveal shows an element even if it is folded, beyond a page's end or filtered out.
function reveal(element) {
  const item = element.closest("[data-list] > *");
  const list = item && lists.find((l) => l.element === item.parentElement);
  if (list) {
    list.pinned = item;
    if (list.matches.includes(item) && passes(element)) updateList(list);
    else clearFilters();
  }
  openAround(element);
}

filters.ue.addEventListener("change", offerCalls);
byId("filters").addEventListener("change", applyFilters);
byId("filter-clear").addEventListener("click", () => {
  clearFilters();
  filters.ue.focus();
});
byId("filters").hidden = false;
applyFilters();
