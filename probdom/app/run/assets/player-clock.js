// The clock of a replay, which says which frame is due.

// At this rate, the paper's 400 generations take 15 seconds.
const FRAMES_A_SECOND = 27;
const SHORTEST_PLAY_SECONDS = 3;
// After a pause of the browser, frames are shown faster to catch up. Beyond this delay they are skipped.
const LONGEST_DELAY_SECONDS = 1;

class Clock {
  constructor(showFrame, onEnd) {
    Object.assign(this, { showFrame, onEnd, request: null });
  }

  get running() {
    return this.request !== null;
  }

  start(first, last, speed) {
    this.stop();
    const rate = Math.min(FRAMES_A_SECOND, last / SHORTEST_PLAY_SECONDS) * speed;
    const began = performance.now();
    const tick = (frame) => {
      this.request = requestAnimationFrame(() => {
        const due = first + ((performance.now() - began) / 1000) * rate;
        const next = Math.max(Math.min(due, frame + Math.ceil(speed)), due - rate * LONGEST_DELAY_SECONDS);
        tick(Math.min(Math.floor(next), last));
      });
      this.showFrame(frame);
      if (frame === last) this.onEnd();
    };
    tick(first);
  }

  stop() {
    cancelAnimationFrame(this.request);
    this.request = null;
  }
}
