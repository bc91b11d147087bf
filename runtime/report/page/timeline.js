// The slider and the play button. It opens on the last frame, where a failed run went wrong, unless
// it is given another time.

const FASTEST_FRAME_MS = 10;
const SLOWEST_FRAME_MS = 300;
const WHOLE_PLAY_MS = 12000;
const TICK_MS = 33;

class Timeline {
  constructor(parent, times, first = times.at(-1)) {
    const bar = add(parent, "div.timeline");
    const disabled = times.length < 2;
    this.times = times;
    this.last = times.length - 1;
    this.followers = [];
    const onclick = () => (this.timer ? this.pause() : this.play());
    this.button = add(bar, "button", "Play", { disabled, onclick });
    this.slider = addControl(bar, "input", "time", {
      type: "range",
      max: this.last,
      ariaLabel: "Time",
      disabled,
      oninput: () => this.seek(this.slider.valueAsNumber),
    });
    this.clock = add(bar, "output");
    this.show(nearest(times, PLACE.get("time") ?? first));
    DISCARDS.push(() => this.pause());
  }

  // Calls `follower` with the row shown, now and at each change.
  follow(follower) {
    this.followers.push(follower);
    follower(this.row);
  }

  show(row) {
    if (row === this.row) return;
    this.row = row;
    this.slider.value = row;
    remember("time", this.times[row]);
    this.clock.textContent = timeLabel(this.times, row);
    for (const follower of this.followers) follower(row);
  }

  seek(row) {
    this.pause();
    this.show(row);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.button.textContent = "Play";
  }

  // By the clock, so that a slow machine drops frames and still plays at the same speed.
  play() {
    if (this.row === this.last) this.show(0);
    const [first, began] = [this.row, performance.now()];
    const frameMs = clamp(WHOLE_PLAY_MS / this.last, FASTEST_FRAME_MS, SLOWEST_FRAME_MS);
    this.button.textContent = "Pause";
    this.timer = setInterval(() => {
      this.show(Math.min(first + Math.floor((performance.now() - began) / frameMs), this.last));
      if (this.row === this.last) this.pause();
    }, TICK_MS);
  }
}
