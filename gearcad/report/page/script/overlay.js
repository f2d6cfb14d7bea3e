// What is drawn flat over the 3D view: the path of the power, and the marks of failed checks.
function svgElement(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function powerPath(pixels, seconds) {
  if (!pixels.length) return [];
  const d = `M${pixels.join("L")}`;
  const ends = [[pixels[0], "in"], [pixels.at(-1), "out"]].flatMap(([[x, y], label]) => [
    svgElement("circle", { class: "end", cx: x, cy: y, r: 5.5 }),
    svgElement("text", { x, y: y - 12, "text-anchor": "middle" }, label),
  ]);
  return [
    svgElement("path", { class: "glow", d }),
    svgElement("path", { class: "power", d }),
    svgElement("path", { class: "pulse", d, "stroke-dashoffset": -40 * seconds }),
    ...ends,
  ];
}

// Marks that fall on one spot share a ring, and list their numbers beside it.
function failureMarks(marks) {
  const rings = [];
  for (const { pixel, number } of marks) {
    const near = rings.find((ring) => Math.hypot(...mix(ring.pixel, pixel, 1, -1)) < 14);
    if (near) near.numbers.push(number);
    else rings.push({ pixel, numbers: [number] });
  }
  return rings.flatMap(({ pixel: [x, y], numbers }) => [
    svgElement("circle", { class: "halo", cx: x, cy: y, r: 16 }),
    svgElement("circle", { class: "ring", cx: x, cy: y, r: 16 }),
    svgElement("text", { class: "fault", x: x + 17, y: y - 15 }, numbers.join(", ")),
  ]);
}
