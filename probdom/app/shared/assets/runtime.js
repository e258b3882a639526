// What a tab needs once, and keeps from page to page. It comes last of the scripts that components.py joins.

function startRuntime({ script }) {
  // If this fails, each chart says so.
  loadPlotly(script).catch(() => {});
  explainTerms();
  document.addEventListener("pointerdown", ({ target }) => Menu.closeAllBut(target));

  function show(element, { data, setTriggerValue }) {
    const options = JSON.parse(data.options);
    element.controller ??= new PARTS[options.kind](element, options, script);
    element.controller.update(data.content, options, setTriggerValue);
    // Streamlit has reserved a height so far, but cannot know the right one for this window.
    const holder = options.kind === "chart" && element.closest('[class*="st-key-"]');
    if (holder) Object.assign(holder.style, { height: "auto", flexBasis: "auto", overflow: "visible" });
  }

  function remove(element) {
    element.controller?.close();
    delete element.controller;
    element.replaceChildren();
  }

  return { show, remove };
}

export default function ({ data }) {
  const runtime = (window.probdom ??= Promise.withResolvers());
  runtime.resolve((runtime.started ??= startRuntime(data)));
}
