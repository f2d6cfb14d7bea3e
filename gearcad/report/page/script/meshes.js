// The close-ups: a slider takes one pair of teeth from the start of contact to its end.
function connectCloseUp(figure) {
  const { start, end, contact, pitch, angle } = JSON.parse(figure.dataset.numbers);
  const slider = figure.querySelector("input");
  const members = every(".member", figure);

  function roll() {
    const place = start + slider.value * (end - start);
    for (const member of members) {
      // Along the line of action, a flank moves as a thread that unwinds from its base circle.
      const along = (place - contact - member.dataset.play) / Math.cos(angle);
      const { center } = member.dataset;
      const move = center ? `rotate(${(along / center) * (180 / Math.PI)} 0 ${center})` : `translate(${along})`;
      member.setAttribute("transform", move);
    }
    figure.querySelector(".overlap")?.setAttribute("transform", members[1].getAttribute("transform"));
    const touching = [];
    const first = start + ((place - start) % pitch);
    for (let cx = first; cx <= end + 1e-6; cx += pitch) touching.push(svgElement("circle", { cx, r: 5.5 }));
    figure.querySelector(".touching").replaceChildren(...touching);
    figure.querySelector("output").textContent = `${touching.length} ${touching.length === 1 ? "pair" : "pairs"} in contact in this section`;
  }

  slider.addEventListener("input", roll);
  roll();
}

// On screen one mesh shows at a time; print has them all.
function connectMeshes() {
  every(".close-up").forEach(connectCloseUp);
  const buttons = every("#mesh-choices button");
  const choose = (chosen) => {
    press(buttons, chosen);
    every(".mesh").forEach((mesh, index) => mesh.classList.toggle("aside", index !== chosen));
  };
  buttons.forEach((button, index) => button.addEventListener("click", () => choose(index)));
  choose(Math.max(buttons.findIndex((button) => button.classList.contains("failed")), 0));
}
