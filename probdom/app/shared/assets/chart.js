// One figure, updated in place. It follows plot.js.

export default function ({ data, parentElement, setTriggerValue }) {
  const element = parentElement.querySelector(".chart");
  const plot = (element.plot ??= new Plot(element, data.script));
  plot.onClick = data.clickable ? (customdata) => setTriggerValue("click", customdata) : undefined;
  element.setAttribute("aria-label", data.alt);
  // While a slider moves, follow.js covers the page's figure with its frames.
  element.cover = (frame) => {
    const json = (element.frame = frame) ?? data.figure;
    if (json !== element.json) plot.figure = JSON.parse((element.json = json));
    plot.refresh();
  };
  element.cover(element.frame);
  // Streamlit has held the chart's place so far, but cannot know its height at this width.
  element.style.setProperty("--height", `${plot.height()}px`);
  Object.assign(element.closest(".stElementContainer").style, { height: "auto", flexBasis: "auto", overflow: "visible" });
  return () => plot.close();
}
