// From bare triangles to what is drawn: normals that break at creases, and the creases as lines.
const CREASE = Math.cos((28 * Math.PI) / 180);

function faceNormals(points, triangles) {
  const normals = new Float32Array(triangles.length);
  for (let f = 0; f < triangles.length; f += 3) {
    const a = 3 * triangles[f], b = 3 * triangles[f + 1], c = 3 * triangles[f + 2];
    const ux = points[b] - points[a], uy = points[b + 1] - points[a + 1], uz = points[b + 2] - points[a + 2];
    const vx = points[c] - points[a], vy = points[c + 1] - points[a + 1], vz = points[c + 2] - points[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (length) {
      normals[f] = x / length;
      normals[f + 1] = y / length;
      normals[f + 2] = z / length;
    }
  }
  return normals;
}

// The uses of point p, as places in `triangles`, are uses[starts[p]] up to uses[starts[p + 1]].
function usesOfPoints(count, triangles) {
  const starts = new Uint32Array(count + 1);
  for (const point of triangles) starts[point + 1]++;
  for (let p = 0; p < count; p++) starts[p + 1] += starts[p];
  const next = starts.slice();
  const uses = new Uint32Array(triangles.length);
  triangles.forEach((point, use) => (uses[next[point]++] = use));
  return { starts, uses };
}

// `vertices` holds x, y, z and the normal of each; `faces` and `edges` index them.
function surfaceOf({ points, triangles }) {
  const normals = faceNormals(points, triangles);
  const { starts, uses } = usesOfPoints(points.length / 3, triangles);
  const face = (use) => use - (use % 3);
  const beside = (use, by) => face(use) + ((use + by) % 3);
  const smooth = (f, g) => {
    const cosine = normals[f] * normals[g] + normals[f + 1] * normals[g + 1] + normals[f + 2] * normals[g + 2];
    return Math.abs(cosine) > CREASE;
  };
  const vertices = new Float32Array(6 * triangles.length);
  const faces = new Uint32Array(triangles.length);
  const creases = [];
  let count = 0;
  for (let p = 0; 3 * p < points.length; p++) {
    const seeds = [];
    for (let i = starts[p]; i < starts[p + 1]; i++) {
      const use = uses[i], f = face(use);
      let group = seeds.findIndex((seed) => smooth(seed, f));
      if (group < 0) group = seeds.push(f) - 1;
      faces[use] = count + group;
      for (let k = 0; k < 3; k++) {
        vertices[6 * faces[use] + k] = points[3 * p + k];
        vertices[6 * faces[use] + 3 + k] += normals[f + k];
      }
      const other = triangles[beside(use, 1)];
      for (let j = starts[p]; other > p && j < starts[p + 1]; j++) {
        if (triangles[beside(uses[j], 2)] !== other) continue;
        const g = face(uses[j]);
        if (!smooth(f, g) && smooth(f, f) && smooth(g, g)) creases.push(use, beside(use, 1));
      }
    }
    count += seeds.length;
  }
  const edges = Uint32Array.from(creases, (use) => faces[use]);
  return { vertices: vertices.slice(0, 6 * count), faces, edges, middle: middleOf(points) };
}

function middleOf(points) {
  return [0, 1, 2].map((k) => {
    let low = Infinity, high = -Infinity;
    for (let i = k; i < points.length; i += 3) {
      low = Math.min(low, points[i]);
      high = Math.max(high, points[i]);
    }
    return (low + high) / 2;
  });
}
