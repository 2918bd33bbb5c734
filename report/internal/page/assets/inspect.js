// The panel that shows the chosen rung's message. Text from the capture only ever goes into textContent.

const panel = byId("panel");
let decoded = null;
let chosenRung = null;
let chosenRemark = null;

function textElement(tag, text) {
  const element = document.createElement(tag);
  element.textContent = text;
  return element;
}

// fillPanel marks the lines of one remark or, without one, of all the rung's remarks.
function fillPanel(rung, remark) {
  decoded ??= JSON.parse(byId("decoded").textContent);
  const [facts, lines] = decoded.rungs[rung.id.slice(1)].map((list) => list.map((index) => decoded.texts[index]));
  const remarks = remark ? [remark] : [...rung.querySelectorAll(".remark")];
  const marks = new Set(remarks.flatMap((r) => r.dataset.marks.split(" ")));
  const frame = rung.cells[0].textContent;
  byId("panel-title").textContent = (frame && `Frame ${frame} · `) + rung.querySelector("th b").textContent;
  byId("panel-facts").replaceChildren(...facts.map((fact) => textElement("li", fact)));
  byId("panel-notes").replaceChildren(...remarks.map((r) => {
    const copy = r.cloneNode(true);
    copy.removeAttribute("id");
    return copy;
  }));
  byId("panel-lines").replaceChildren(...lines.map((line, i) => textElement(marks.has(String(i)) ? "mark" : "span", line)));
}

function choose(rung, remark) {
  chosenRung?.classList.remove("chosen");
  chosenRung = rung;
  chosenRemark = remark;
  rung.classList.add("chosen");
  fillPanel(rung, remark);
  panel.hidden = false;
  document.body.classList.add("inspecting");
  panel.scrollTop = 0;
  const mark = panel.querySelector("mark");
  if (mark && mark.getBoundingClientRect().bottom > innerHeight) mark.scrollIntoView({ block: "center" });
  rung.querySelector("a").focus({ preventScroll: true });
}

function closePanel() {
  panel.hidden = true;
  document.body.classList.remove("inspecting");
  chosenRung?.querySelector("a").focus();
}

// goTo brings a trace, a run, a rung or a remark into view.
function goTo(target, block) {
  reveal(target);
  const rung = target.closest(".ladder tbody tr");
  if (rung) choose(rung, target.closest(".remark"));
  else target.querySelector("summary")?.focus({ preventScroll: true });
  (rung ?? target).scrollIntoView({ block: rung ? block : "start" });
}

function followHash() {
  const target = byId(location.hash.slice(1));
  if (target) goTo(target, "center");
}

document.querySelector("main").addEventListener("click", (event) => {
  const inLadder = event.target.closest(".ladder .remark, .ladder tbody tr");
  if (inLadder) {
    event.preventDefault();
    if (event.target.closest("a") || getSelection().isCollapsed) goTo(inLadder, "nearest");
  } else if (event.target.closest("a[href]")?.hash === location.hash) {
    event.preventDefault(); // The hash will not change, so no event would follow.
    followHash();
  }
});
byId("panel-close").addEventListener("click", closePanel);
addEventListener("hashchange", followHash);
followHash();
