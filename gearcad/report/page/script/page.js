document.body.classList.add("scripted");
connectMeshes();
await showScene(JSON.parse(document.getElementById("scene").textContent));
