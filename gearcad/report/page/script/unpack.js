// The reverse of `packed` in shapes.py.
async function unpack({ corners, step, data }) {
  const text = atob(data);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const points = new Float32Array(3 * corners);
  const triangles = new Uint32Array(count - 3 * corners);
  for (let i = 0, value = 0; i < count; i++) {
    const change =
      planes[i] | (planes[count + i] << 8) | (planes[2 * count + i] << 16) | (planes[3 * count + i] << 24);
    value += (change >>> 1) ^ -(change & 1);
    if (i < 3 * corners) points[3 * (i % corners) + Math.floor(i / corners)] = value * step;
    else triangles[i - 3 * corners] = value;
  }
  return { points, triangles };
}
