// Puts a scene on the page's stage, in place of any other. Says why, if it cannot.
let viewer, showControls;

async function showScene(scene) {
  const stage = document.querySelector(".stage");
  const status = document.getElementById("view-status");
  const gl = stage.querySelector("canvas").getContext("webgl2", { preserveDrawingBuffer: true });
  if (!scene.placements.length) {
    status.textContent = "No part could be read.";
  } else if (!gl || !window.DecompressionStream) {
    status.textContent = "The 3D view needs WebGL 2 and a browser from 2023 or later; assembly.glb shows the same parts.";
  } else {
    status.textContent = "Loading the parts…";
    const surfaces = new Map();
    for (const [part, shape] of Object.entries(scene.shapes)) {
      const shown = viewer?.scene.shapes[part];
      const isSame = shown?.data === shape.data && shown.step === shape.step;
      surfaces.set(part, isSame ? viewer.surfaces.get(part) : surfaceOf(await unpack(shape)));
    }
    status.hidden = true;
    document.body.classList.add("viewing");
    if (viewer) viewer.show(scene, surfaces);
    else {
      viewer = new Viewer(stage, gl, scene, surfaces);
      viewer.resize();
      showControls = connectControls(viewer);
    }
    showControls();
  }
}
