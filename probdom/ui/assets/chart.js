// One figure, updated in place. It follows plot.js.

export default function ({ data, parentElement, setTriggerValue }) {
  const element = parentElement.querySelector(".chart");
  const plot = (element.plot ??= new Plot(element, data.script));
  plot.onClick = data.clickable ? (customdata) => setTriggerValue("click", customdata) : undefined;
  element.style.minHeight = `${data.height}px`;
  element.setAttribute("aria-label", data.alt);
  if (data.figure !== element.json) plot.figure = JSON.parse((element.json = data.figure));
  plot.refresh();
  return () => plot.close();
}
