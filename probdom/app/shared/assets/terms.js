// Shows the meaning of a term of the glossary on hover, focus or tap.

function explainTerms() {
  const tip = create("div", { className: "meaning", hidden: true, role: "tooltip" });
  document.body.append(tip);

  function show({ target }) {
    const term = target.closest?.(".term");
    tip.hidden = !term;
    if (!term) return;
    tip.textContent = term.getAttribute("aria-description");
    tip.style.fontFamily = getComputedStyle(term.parentElement).fontFamily;
    const [box, gap] = [term.getBoundingClientRect(), 8];
    const fitsBelow = box.bottom + gap + tip.offsetHeight < innerHeight;
    tip.style.left = `${Math.max(gap, Math.min(box.left, innerWidth - tip.offsetWidth - gap))}px`;
    tip.style.top = `${fitsBelow ? box.bottom + gap : box.top - gap - tip.offsetHeight}px`;
  }

  const hide = () => (tip.hidden = true);
  for (const type of ["pointerover", "focusin", "click"]) document.addEventListener(type, show);
  document.addEventListener("focusout", hide);
  document.addEventListener("scroll", () => show({ target: document.activeElement }), true);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && hide());
}
