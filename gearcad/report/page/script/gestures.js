// Mouse, touch and keys move the camera; `changed` is called after each move.
const TURN_PER_PIXEL = 0.007;
const KEY_TURNS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_ZOOMS = { "+": 1.2, "=": 1.2, "-": 1 / 1.2 };

function followGestures(canvas, camera, changed) {
  const pointers = new Map();
  const place = (event) => [event.offsetX, event.offsetY];
  const on = (type, handle) => canvas.addEventListener(type, handle, { passive: false });

  on("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
  });
  on("lostpointercapture", (event) => pointers.delete(event.pointerId));
  on("contextmenu", (event) => event.preventDefault());
  on("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = place(event);
    const [right, down] = mix(now, before, 1, -1);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const apart = (point) => Math.hypot(...mix(point, other, 1, -1)) || 1;
      camera.move(right / 2, down / 2);
      camera.magnify(apart(now) / apart(before), mix(now, other, 0.5, 0.5));
    } else if (event.shiftKey || event.buttons > 1) camera.move(right, down);
    else camera.turn(right * TURN_PER_PIXEL, down * TURN_PER_PIXEL);
    pointers.set(event.pointerId, now);
    changed();
  });
  on("wheel", (event) => {
    event.preventDefault();
    camera.magnify(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), place(event));
    changed();
  });
  on("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in KEY_TURNS) camera.turn(...KEY_TURNS[event.key].map((step) => 0.1 * step));
    else if (event.key in KEY_ZOOMS) camera.magnify(KEY_ZOOMS[event.key]);
    else return;
    event.preventDefault();
    changed();
  });
}
