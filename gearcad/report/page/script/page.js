async function startViewer() {
  const stage = document.querySelector(".stage");
  const status = document.getElementById("view-status");
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const gl = stage.querySelector("canvas").getContext("webgl2", { preserveDrawingBuffer: true });
  if (!scene.placements.length) {
    status.textContent = "No part could be read.";
  } else if (!gl || !window.DecompressionStream) {
    status.textContent = "The 3D view needs WebGL 2 and a browser from 2023 or later; assembly.glb shows the same parts.";
  } else {
    status.textContent = "Loading the parts…";
    const surfaces = new Map();
    for (const [part, shape] of Object.entries(scene.shapes)) surfaces.set(part, surfaceOf(await unpack(shape)));
    status.hidden = true;
    document.body.classList.add("viewing");
    const viewer = new Viewer(stage, gl, scene, surfaces);
    viewer.resize();
    connectControls(viewer);
  }
}

document.body.classList.add("scripted");
connectMeshes();
await startViewer();
