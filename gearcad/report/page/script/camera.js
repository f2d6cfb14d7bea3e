// A parallel projection. `yaw` turns the model about the screen's vertical, and `pitch` tips it.
const VIEWS = {
  upright: { oblique: [0.5, 0.36], end: [0, 0], side: [0, Math.PI / 2] },
  lengthwise: { oblique: [-0.4, 0.3], end: [-Math.PI / 2, 0], side: [0, 0] },
  housed: { oblique: [-0.62, 0.56], end: [-Math.PI / 2, 0], side: [0, 0], top: [0, Math.PI / 2] },
};
const ZOOMS = [0.3, 400];

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const mix = (a, b, p, q) => a.map((value, k) => p * value + q * b[k]);

class Camera {
  size = [1, 1];

  // `axes` point right, up and toward the eye, before any turn.
  mount({ axes, lengthwise, cutaway }) {
    this.views = VIEWS[cutaway ? "housed" : lengthwise ? "lengthwise" : "upright"];
    this.base = axes;
  }

  // Right, up and toward the eye, in the model's frame.
  get axes() {
    const [x, y, z] = this.base;
    const right = mix(x, z, Math.cos(this.yaw), Math.sin(this.yaw));
    const level = mix(z, x, Math.cos(this.yaw), -Math.sin(this.yaw));
    const [cosine, sine] = [Math.cos(this.pitch), Math.sin(this.pitch)];
    return [right, mix(y, level, cosine, -sine), mix(level, y, cosine, sine)];
  }

  // Pixels for each mm.
  get scale() {
    return this.zoom * Math.min(this.size[0] / this.extent[0], this.size[1] / this.extent[1]);
  }

  look(view, points) {
    [this.yaw, this.pitch] = this.views[view];
    this.fit(points);
  }

  fit(points) {
    const axes = this.axes;
    const spans = axes.map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, dot(axis, point)), Math.max(high, dot(axis, point))],
        [Infinity, -Infinity],
      ),
    );
    this.target = spans.reduce((sum, [low, high], k) => mix(sum, axes[k], 1, (low + high) / 2), [0, 0, 0]);
    this.middle = this.target;
    this.extent = spans.map(([low, high]) => 1.16 * (high - low));
    this.zoom = 1;
  }

  // Fit other points, unless the user has zoomed: then the same spot stays in view, at its scale.
  refit(points) {
    const { zoom, scale, target } = this;
    this.fit(points);
    if (zoom !== 1) Object.assign(this, { target, zoom: scale / this.scale });
  }

  turn(right, down) {
    this.yaw += right;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + down));
  }

  // By pixels.
  move(right, down) {
    const [x, y] = this.axes;
    this.target = mix(this.target, mix(x, y, -right, down), 1, 1 / this.scale);
  }

  // What is at `pixel` stays there.
  magnify(factor, pixel = this.size.map((side) => side / 2)) {
    const [right, down] = pixel.map((value, k) => value - this.size[k] / 2);
    this.move(-right, -down);
    this.zoom = Math.max(ZOOMS[0], Math.min(ZOOMS[1], this.zoom * factor));
    this.move(right, down);
  }

  pixelOf(point) {
    const [x, y] = this.axes;
    const offset = mix(point, this.target, this.scale, -this.scale);
    return [this.size[0] / 2 + dot(x, offset), this.size[1] / 2 - dot(y, offset)];
  }

  // From the camera's frame, about the target, to clip space.
  get clipScale() {
    const depth = Math.hypot(...this.extent) + Math.hypot(...mix(this.target, this.middle, 1, -1));
    return [(2 * this.scale) / this.size[0], (2 * this.scale) / this.size[1], -1 / depth];
  }
}
