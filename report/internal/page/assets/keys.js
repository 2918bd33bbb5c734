// Keys, and printing.

// neighbour returns the match of the selector before or after the current one, in the ladders that pass the filters.
function neighbour(selector, current, direction) {
  const ladders = listsOf("ladders").reverse().flatMap((list) => list.matches);
  const home = current?.closest(".ladder");
  const side = direction > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const start = ladders.includes(home) ? ladders.indexOf(home) : direction > 0 ? 0 : ladders.length - 1;
  for (let i = start; ladders[i]; i += direction) {
    const candidates = [...ladders[i].querySelectorAll(selector)].filter(passes);
    if (direction < 0) candidates.reverse();
    const found = candidates.find((c) => ladders[i] !== home || current.compareDocumentPosition(c) & side);
    if (found) return found;
  }
  return null;
}

function move(selector, current, direction) {
  const next = neighbour(selector, current, direction);
  if (next) goTo(next, "nearest");
}

const focusedRung = () => document.activeElement.closest(".ladder tbody tr");
const moveRung = (direction) => move("tbody tr", focusedRung() ?? chosenRung, direction);
const moveRemark = (direction) => move(".remark", chosenRemark ?? chosenRung, direction);

const actions = {
  j: () => moveRung(1),
  k: () => moveRung(-1),
  n: () => moveRemark(1),
  p: () => moveRemark(-1),
  m: () => panel.focus(),
  f: () => filters.ue.focus(),
  Escape: closePanel,
};
const arrows = { ArrowDown: actions.j, ArrowUp: actions.k };

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.tagName === "SELECT") return;
  const action = actions[event.key] ?? (focusedRung() && arrows[event.key]);
  if (!action) return;
  event.preventDefault();
  action();
});

// Paper cannot be clicked, so traces and step tables are unfolded for it. Ladders print as they stand.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(":is(.trace, .run, .steps):not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => { details.open = false; }), { once: true });
});
