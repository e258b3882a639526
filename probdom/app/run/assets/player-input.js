// What the pointer and the keyboard do in the player. The listeners last until `signal` aborts.

// Plotly stores a turned camera just after the pointer is released.
const CAMERA_SETTLES_MS = 50;

function listenToPlayer(player, signal) {
  const on = (target, type, listener, capture = false) => target.addEventListener(type, listener, { capture, signal });
  listenToControls(player, on);
  listenToKeys(player, on);
  listenToPointer(player, on);
}

function listenToControls(player, on) {
  const { play, slider, speed, of, previous, next, card, rows, brush } = player.elements;
  on(play, "click", () => player.togglePlay());
  on(slider, "input", () => player.seek(Number(slider.value)));
  on(speed, "change", () => {
    player.choose({ speed: speed.value === "1" ? null : speed.value });
    if (player.clock.running) player.start();
  });
  on(of, "change", () => player.select(of.selectedIndex, null));
  on(previous, "click", () => player.selectNext(-1));
  on(next, "click", () => player.selectNext(1));
  on(card, "click", ({ target }) => target.closest("button") && player.deselect());
  on(rows, "click", ({ target }) => {
    const [sort, row] = [target.dataset.sort, target.closest("[data-row]")?.dataset.row];
    if (row) {
      player.seek(player.last);
      player.select(player.of, Number(row));
    } else if (sort) {
      player.choose({ sort: (player.choice.sort ?? "1") === sort ? -sort : sort });
      rows.querySelector(`[data-sort="${sort}"]`).focus();
    }
  });
  on(brush, "click", ({ target }) => target.matches("button") && player.choose({ brush: null }));
  on(brush, "change", () => {
    const pairs = [...brush.querySelectorAll("span")].map((span) => [...span.querySelectorAll("input")]);
    player.choose({ brush: brushText(pairs.map((pair) => pair.map((field) => field.valueAsNumber))) });
  });
  // A picture is taken of the chart at rest.
  on(player.root, "click", ({ target }) => target.closest(".menu") && player.pause());
}

function listenToKeys(player, on) {
  const { front } = player.elements;
  on(player.root, "keydown", ({ key }) => key === "Escape" && player.deselect());
  on(front, "keydown", (event) => {
    const along = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!along && !across) return;
    event.preventDefault();
    const count = player.frames.contenders.length;
    if (across) player.select((player.of + across + count) % count, null);
    player.selectNext(along ?? 1);
  });
  // Outside Present, Space scrolls the page unless the player has the focus.
  on(document, "keydown", (event) => {
    const listening = document.body.classList.contains("presenting") || player.root.contains(event.target);
    if (event.key !== " " || !listening || event.target.closest("button, select, summary")) return;
    event.preventDefault();
    if (!event.repeat) player.togglePlay();
  });
}

function listenToPointer(player, on) {
  const { front, curves } = player.elements;
  let pressed = null;
  on(front, "pointerdown", (event) => {
    pressed = event;
    player.front.turning = player.front.spatial;
  }, true);
  on(window, "pointermove", (event) => {
    const stroke = pressed && player.front.stroke(pressed, event);
    if (stroke) player.choose({ brush: brushText({ ...player.brush, ...stroke }) });
  }, true);
  const release = () => {
    pressed = player.front.turning = null;
    player.rememberCamera();
  };
  for (const end of ["pointerup", "pointercancel"]) {
    on(window, end, () => pressed && setTimeout(release, CAMERA_SETTLES_MS), true);
  }
  // A finger on the curves scrolls the page.
  on(curves, "pointerdown", (event) => {
    const time = event.pointerType === "touch" ? null : player.curves.timeAt(event);
    if (time !== null) player.seek(player.frameAt(time));
  }, true);
}
