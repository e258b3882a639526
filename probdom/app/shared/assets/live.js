// The browser's side of a live view. probdom/app/shared/live/source.py describes the messages.

const RECONNECT_MS = 1000;
// A run of key presses counts as one drag, which ends after this pause.
const KEY_PAUSE_MS = 200;
// A release is sent again if the page has not taken it in by then, and again after twice as long each time.
const REPEAT_RELEASE_MS = 4000;

// The tab's one WebSocket. One request is in flight at a time, and a newer one replaces one that waits.
class Connection {
  get isOpen() {
    return this.socket?.readyState === WebSocket.OPEN;
  }

  open() {
    const usable = this.isOpen || this.socket?.readyState === WebSocket.CONNECTING;
    if (usable || performance.now() < this.nextAttempt) return;
    this.nextAttempt = performance.now() + RECONNECT_MS;
    // The address is relative to the page, so that it works under a base path and behind a proxy.
    const address = new URL("_probdom/live", location.href);
    address.protocol = address.protocol.replace("http", "ws");
    Object.assign(this, { socket: new WebSocket(address), inFlight: null, lastParts: {} });
    this.socket.onopen = () => this.sendNext();
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data));
  }

  request(message, onFrame) {
    this.waiting = { message, onFrame };
    this.open();
    this.sendNext();
  }

  sendNext() {
    if (this.inFlight || !this.waiting || !this.isOpen) return;
    [this.inFlight, this.waiting] = [this.waiting, null];
    this.socket.send(JSON.stringify(this.inFlight.message));
  }

  receive({ settings, parts }) {
    const { onFrame } = this.inFlight;
    this.inFlight = null;
    this.sendNext();
    // After a refusal the last good frame stays.
    if (!parts) return;
    for (const name in parts) parts[name] ??= this.lastParts[name];
    this.lastParts = parts;
    onFrame({ settings, parts });
  }
}

const connection = new Connection();

// From the start of a drag until the page has caught up with its release, the view's parts show `frame`.
class LiveView {
  static all = new Map();

  static join(token, part) {
    if (!LiveView.all.has(token)) LiveView.all.set(token, new LiveView(token));
    const view = LiveView.all.get(token);
    view.parts.add(part);
    view.released = Math.max(view.released, part.link.released);
    connection.open();
    return view;
  }

  constructor(token) {
    Object.assign(this, { token, parts: new Set(), released: 0, dragging: false, frame: null });
  }

  leave(part) {
    this.parts.delete(part);
    if (!this.parts.size) LiveView.all.delete(this.token);
  }

  isAheadOf(part) {
    return this.dragging || this.released > part.link.released;
  }

  // Starts a drag of one of the parts, unless that drag is going on already.
  begin(part) {
    clearTimeout(this.timer);
    if (this.dragging && this.dragged === part) return;
    if (!this.isAheadOf(part)) this.frame = null;
    this.startSettings = { ...part.link.settings, ...this.frame?.settings };
    Object.assign(this, { dragging: true, dragged: part, message: null });
    for (const member of this.parts) member.holdStill?.();
  }

  // `gesture` is `{ settings }` for a slider, or `{ handle, path }` for a handle.
  move(gesture) {
    this.message = { ...gesture, view: this.token, settings: { ...this.startSettings, ...gesture.settings } };
    // Without a connection no frame comes, so the next drag must learn of a slider's value from here.
    if (!connection.isOpen) this.frame = { parts: {}, settings: this.message.settings };
    connection.request(this.message, (frame) => {
      this.frame = frame;
      this.painting ??= requestAnimationFrame(() => this.showFrame());
    });
  }

  showFrame() {
    this.painting = null;
    for (const part of this.parts) if (part.inView || !this.isAheadOf(part)) part.show();
  }

  release() {
    clearTimeout(this.timer);
    if (!this.dragging) return;
    this.dragging = false;
    if (this.message) this.tellPage({ ...this.message, number: ++this.released }, REPEAT_RELEASE_MS);
    else this.showFrame();
  }

  releaseAfterPause() {
    this.timer = setTimeout(() => this.release(), KEY_PAUSE_MS);
  }

  tellPage(message, patience) {
    const part = this.parts.has(this.dragged) ? this.dragged : [...this.parts][0];
    if (!part || part.link.released >= message.number) return;
    part.tell("release", { ...message, patience });
    this.timer = setTimeout(() => this.tellPage(message, 2 * patience), patience);
  }
}
