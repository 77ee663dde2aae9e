"use strict";

const POLL_MS = 200;
const PATIENCE_MS = 3000;

const byId = (id) => document.getElementById(id);

// The game's text only ever becomes text nodes.
function element(tag, text, className) {
  const node = document.createElement(tag);
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function option({ text, probability }) {
  const share = 100 * (probability ?? 0);
  const row = document.createElement("li");
  row.style.setProperty("--share", `${share}%`);
  row.append(
    element("span", text.charAt(0).toUpperCase() + text.slice(1)),
    element("b", share < 0.5 ? "<1%" : `${share.toFixed(0)}%`),
  );
  return row;
}

// Search writes a heading, numbered lines, what each leads to beneath it, and remarks.
function searchLine(line) {
  if (/^\s+\d+\. /.test(line)) return element("p", line.trim(), "line");
  if (/^\s/.test(line)) return element("p", line.trim(), "outcome");
  return line.endsWith(":") ? element("h2", line.slice(0, -1)) : element("p", line, "remark");
}

function show({ ranking, lines, note }) {
  const [headline, ...details] = note.split("\n");
  byId("title").textContent = ranking?.title || headline || "Waiting for the game";
  byId("situation").replaceChildren(...(ranking?.situation ?? details).map((line) => element("p", line)));
  byId("search").replaceChildren(...lines.split("\n").filter(Boolean).map(searchLine));
  byId("search").hidden = byId("caption").hidden = !lines;
  byId("options").replaceChildren(...(ranking?.options ?? []).map(option));
}

let shown = "";

async function follow() {
  try {
    const reply = await fetch("advice.json", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const text = await reply.text();
    if (text !== shown) show(JSON.parse(text));
    shown = text;
    byId("lost").hidden = true;
  } catch {
    byId("lost").hidden = false;
  }
  setTimeout(follow, POLL_MS);
}

follow();
