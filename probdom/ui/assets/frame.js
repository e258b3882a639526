// What a tab needs once, and keeps from page to page. It follows plot.js.

function prepare({ style, script }) {
  // Streamlit would drop a style of its own between two pages, and all would jump.
  document.head.append(Object.assign(document.createElement("style"), { id: "probdom", textContent: style }));
  // Streamlit sets this attribute when a slider appears.
  new MutationObserver((changes) => {
    for (const { target } of changes) if (target.type === "range") target.setAttribute("role", "slider");
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
  // A chart reports it if this fails.
  loadPlotly(script).catch(() => {});
}

export default function ({ data, setTriggerValue }) {
  if (!document.getElementById("probdom")) prepare(data);
  if (data.waiting) setTriggerValue("ready", true);
}
