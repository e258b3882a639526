// What a tab needs once, and keeps from page to page. It follows plot.js.

// Marks what holds a widget whose code is still on its way, for page.css.
function markLoading() {
  const skeletons = document.querySelectorAll("[data-testid=stSkeleton]");
  for (const marked of document.querySelectorAll("[data-loading]")) marked.removeAttribute("data-loading");
  for (let element of skeletons) while ((element = element.parentElement)) element.setAttribute("data-loading", "");
}

function prepare({ style, script }) {
  // Streamlit would drop a style of its own between two pages, and all would jump.
  document.head.append(Object.assign(document.createElement("style"), { id: "probdom", textContent: style }));
  // Streamlit sets this attribute when a slider appears.
  new MutationObserver((changes) => {
    for (const { target } of changes) if (target.type === "range") target.setAttribute("role", "slider");
  }).observe(document.body, { subtree: true, attributeFilter: ["aria-valuetext"] });
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => target instanceof HTMLDivElement)) markLoading();
  }).observe(document.body, { subtree: true, childList: true });
  // A chart reports it if this fails.
  loadPlotly(script).catch(() => {});
}

export default function ({ data, setTriggerValue }) {
  if (!document.getElementById("probdom")) prepare(data);
  if (data.waiting) {
    document.body.classList.add("unprepared");
    setTriggerValue("ready", true);
  } else {
    // The sidebar takes its place a frame after the rest.
    requestAnimationFrame(() => requestAnimationFrame(() => document.body.classList.remove("unprepared")));
  }
}
