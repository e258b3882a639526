// The small menu of downloads that each chart and table has.

const DOWNLOAD_ICON =
  '<svg viewBox="0 0 24 24" width="18" height="18" fill="none" stroke="currentColor" stroke-width="2" ' +
  'aria-hidden="true"><path d="M12 4v11m-5-5 5 5 5-5M5 20h14"/></svg>';

function create(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

class Menu {
  // With a `plot`, the menu also offers its picture. A `label` is shown beside the icon.
  constructor(holder, name, { plot, label } = {}) {
    const button = create("summary", { innerHTML: DOWNLOAD_ICON, title: label ?? "Download" });
    button.append(label ?? "");
    button.setAttribute("aria-label", label ?? `Download ${name}`);
    this.pictures = (plot ? ["png", "svg"] : []).map((format) => {
      const save = async () => create("a", { href: await plot.image(format), download: `${name}.${format}` }).click();
      return create("button", { type: "button", onclick: save }, `Picture as ${format.toUpperCase()}`);
    });
    this.list = create("div");
    const menu = create("details", { className: "menu" }, button, this.list);
    this.list.addEventListener("click", () => (menu.open = false));
    menu.addEventListener("keydown", ({ key }) => (menu.open &&= key !== "Escape"));
    holder.append(menu);
  }

  // `downloads` holds a label and an address for each file that the server makes.
  offer(downloads) {
    if (JSON.stringify(downloads) === this.offered) return;
    this.offered = JSON.stringify(downloads);
    const links = downloads.map(([label, href]) => create("a", { href, download: "" }, label));
    this.list.replaceChildren(...this.pictures, ...links);
  }

  static closeAllBut(target) {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
  }
}
