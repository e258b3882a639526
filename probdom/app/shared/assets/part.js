// Hands one part to the runtime, which may load before or after it.

export default function (component) {
  const runtime = (window.probdom ??= Promise.withResolvers()).promise;
  const element = component.parentElement.querySelector(".part");
  runtime.then(({ show }) => show(element, component));
  return () => runtime.then(({ remove }) => remove(element));
}
