// The state of the 3D view: which position, how far the input has turned, and what is hidden.
const SHIFT_SECONDS = 0.7;
const IDLE_FADE = 0.8;
const GLASS_OPACITY = 0.1;
const FAULT_COLOR = [0.9, 0.47, 0.42];
const PINION_COLOR = [0.33, 0.52, 0.72]; // of engaged teeth that are cut on a shaft

const channels = (color) => [1, 3, 5].map((k) => parseInt(color.slice(k, k + 2), 16) / 255);

// A point of a part, in the housing's frame.
function placed({ matrix }, [x, y, z]) {
  const point = matrix.transformPoint({ x, y, z });
  return [point.x, point.y, point.z];
}

// A placement's matrix after so many turns of the input. Each joint carries those before it.
function moved({ matrix, joints }, inputTurns) {
  return joints.reduce(
    (carried, { origin, axis, turns, travel }) =>
      new DOMMatrix()
        .translate(...mix(origin, axis, 1, travel * inputTurns))
        .rotateAxisAngle(...axis, 360 * turns * inputTurns)
        .translate(...origin.map((value) => -value))
        .multiply(carried),
    new DOMMatrix(matrix),
  );
}

// A share of the way between two matrices of a part, which a shift turns about its own Z.
function between(start, end, share) {
  const step = start.inverse().multiply(end);
  const degrees = (Math.atan2(step.m12, step.m11) * 180) / Math.PI;
  return start.translate(share * step.m41, share * step.m42, share * step.m43).rotate(share * degrees);
}

class Viewer {
  constructor(stage, gl, scene, surfaces) {
    Object.assign(this, { canvas: gl.canvas, overlay: stage.querySelector(".overlay") });
    this.renderer = new Renderer(gl);
    this.camera = new Camera();
    this.hidden = new Set();
    this.housing = scene.failures.length ? "transparent" : "cut"; // or "closed"
    this.direction = 1;
    this.seconds = 0;
    this.pace = 1;
    this.running = false;
    this.show(scene, surfaces);
    followGestures(this.canvas, this.camera, () => this.redraw());
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    this.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(gl);
      this.renderer.load(this.surfaces);
      this.redraw();
    });
  }

  // A scene that follows one of its own sort is seen from the same direction.
  show(scene, surfaces) {
    const { views } = this.camera;
    Object.assign(this, { scene, surfaces, shift: null });
    this.position = scene.failures[0]?.position ?? scene.shown;
    this.turns = scene.failures[0]?.turns ?? 0;
    this.renderer.load(surfaces);
    this.camera.mount(scene);
    if (views === this.camera.views) this.camera.refit(this.sample());
    else this.look(this.viewOf(scene.failures[0]));
  }

  resize() {
    const size = [this.canvas.clientWidth, this.canvas.clientHeight];
    if (!size[0] || !size[1]) return;
    // More pixels than an ordinary screen has keep the edges fine, and the printed picture sharp.
    const density = Math.min(Math.max(devicePixelRatio, 1.5), 2);
    [this.canvas.width, this.canvas.height] = size.map((side) => Math.round(density * side));
    this.camera.size = size;
    this.overlay.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    this.draw();
  }

  look(view) {
    this.camera.look(view, this.sample());
    this.redraw();
  }

  // Some points of the parts that are shown.
  sample() {
    const all = this.bodies();
    const shown = all.filter((body) => !this.hidden.has(body.name));
    return (shown.length ? shown : all).flatMap((body) => {
      const { vertices } = this.surfaces.get(body.part);
      const stride = 6 * Math.ceil(vertices.length / 6 / 1500);
      const length = Math.ceil(vertices.length / stride);
      return Array.from({ length }, (_, n) => placed(body, vertices.subarray(n * stride)));
    });
  }

  choose(position) {
    if (position === this.position) return;
    this.shift = { from: this.bodies(), done: 0 };
    this.position = position;
    this.turns = 0;
    this.redraw();
  }

  // Seen square on, a mark cannot be taken for a place in front of it.
  viewOf(failure) {
    if (!failure?.location) return "oblique";
    if (this.scene.cutaway) return "top";
    return this.scene.lengthwise ? "side" : "end";
  }

  showFailure(index) {
    const failure = this.scene.failures[index];
    Object.assign(this, { position: failure.position, turns: failure.turns, shift: null });
    this.housing = "transparent";
    this.look(this.viewOf(failure));
    this.camera.target = this.placeOf(failure, this.bodies()) ?? this.camera.target;
    this.camera.zoom = failure.location ? 4 : 1.5;
  }

  // Where a check failed; or, if it tells no place, the middle of its first part.
  placeOf(failure, bodies) {
    const body = bodies.find(({ name }) => failure.parts.includes(name));
    if (failure.location || !body) return failure.location;
    return placed(body, this.surfaces.get(body.part).middle);
  }

  bodies() {
    const { poses, path } = this.scene.positions[this.position];
    const faulty = this.scene.failures.flatMap((failure) => (failure.location ? [] : failure.parts));
    return this.scene.placements.map(({ name, part, role, color }, index) => {
      const pose = poses[index] ?? this.scene.positions[0].poses[index];
      let matrix = moved(pose, this.turns);
      if (this.shift) {
        const { from, done } = this.shift;
        matrix = between(from[index].matrix, matrix, done * done * (3 - 2 * done));
      }
      const atFault = faulty.includes(name);
      const shade = atFault ? FAULT_COLOR : channels(color);
      const idle = path.length && !atFault && (role === "gear" || role === "cluster");
      return {
        name, part, matrix,
        color: shade,
        litColor: role === "shaft" && !atFault ? PINION_COLOR : shade,
        lit: this.shift ? [] : pose.lit,
        fade: idle ? IDLE_FADE * (this.shift ? 0.5 : 1) : 0,
      };
    });
  }

  // A body as the chosen view of the housing has it. One that is cut away has no part.
  opened(body) {
    const left = this.scene.cutaway?.shapes[body.name];
    if (left === undefined || this.housing === "closed") return body;
    if (this.housing === "transparent") return { ...body, opacity: GLASS_OPACITY };
    return { ...body, part: left, corner: left === body.part ? null : this.scene.cutaway.corner };
  }

  redraw() {
    if (this.pending) return;
    const asked = performance.now();
    this.pending = requestAnimationFrame(() => {
      this.pending = null;
      const now = performance.now();
      this.advance((now - (this.lastFrame ?? asked)) / 1000);
      this.draw();
      this.lastFrame = this.running || this.shift ? now : null;
      if (this.lastFrame) this.redraw();
    });
  }

  advance(seconds) {
    const { pace, stroke } = this.scene.positions[this.position];
    if (this.shift) {
      this.shift.done += seconds / SHIFT_SECONDS;
      if (this.shift.done >= 1) this.shift = null;
    } else if (this.running) {
      // A slow frame must not pass whole teeth, which would look like standing still.
      this.turns += this.direction * pace * this.pace * Math.min(seconds, 0.1);
      this.seconds += Math.min(seconds, 0.1);
      // A sliding member turns back before its driver runs off its end.
      const [low, high] = stroke ?? [-Infinity, Infinity];
      if (this.turns > high || this.turns < low) this.direction = this.turns > high ? -1 : 1;
      this.turns = Math.max(low, Math.min(high, this.turns));
    }
  }

  draw() {
    const bodies = this.bodies();
    const shown = bodies.filter((body) => !this.hidden.has(body.name)).map((body) => this.opened(body));
    this.renderer.draw(this.camera, shown.filter((body) => body.part));
    const isClosed = this.scene.cutaway && this.housing === "closed";
    const path = this.shift || isClosed ? [] : this.scene.positions[this.position].path;
    const marks = this.scene.failures.flatMap((failure, index) => {
      const place = this.placeOf(failure, bodies);
      const here = place && (!failure.location || failure.position === this.position);
      return here ? [{ pixel: this.camera.pixelOf(place), number: index + 1 }] : [];
    });
    const pixels = path.map((point) => this.camera.pixelOf(point));
    this.overlay.replaceChildren(...powerPath(pixels, this.seconds), ...failureMarks(marks));
    this.canvas.setAttribute("aria-busy", Boolean(this.shift));
  }
}
