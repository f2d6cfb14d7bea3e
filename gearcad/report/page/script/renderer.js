// Draws surfaces with WebGL 2, lit from the camera, with their creases as dark lines.
const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in vec3 normal;
uniform mat3 view, upright;
uniform mat4 pose;
uniform vec3 clipScale, corner;
uniform float lift;
out vec3 facing;
out float height;
out vec2 pastCorner;
void main() {
  vec3 place = (pose * vec4(point, 1)).xyz;
  gl_Position = vec4((place * view + vec3(0, 0, lift)) * clipScale, 1);
  facing = mat3(pose) * normal * view;
  height = point.z;
  pastCorner = ((place - corner) * upright).yz;
}`;

// Within the two ranges of height in `lit` a part has `litColor`; outside, it is faded by `fade`.
// What lies within `section` mm of the faces that meet at a cut's corner is hatched.
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 facing;
in float height;
in vec2 pastCorner;
uniform vec3 color, litColor;
uniform vec4 lit;
uniform float fade, edge, opacity, section;
out vec4 pixel;
void main() {
  bool loaded = (height > lit.x && height < lit.y) || (height > lit.z && height < lit.w);
  float faded = loaded ? 0.0 : fade;
  vec3 base = mix(loaded ? litColor : color, vec3(0.82, 0.84, 0.86), faded);
  if (section > 0.0 && edge == 0.0 && min(pastCorner.x, pastCorner.y) > -section) {
    bool onLine = mod(gl_FragCoord.x - gl_FragCoord.y, 9.0) < 1.5;
    base = mix(base, vec3(1), onLine ? 0.1 : 0.55);
  }
  vec3 n = normalize(facing + vec3(0, 0, 1e-6));
  if (n.z < -0.2) n = -n;
  vec3 key = normalize(vec3(-0.35, 0.65, 0.68));
  float light = 0.45 + 0.41 * max(dot(n, key), 0.0) + 0.38 * max(dot(n, vec3(0.5, -0.1, 0.86)), 0.0);
  float gloss = 0.2 * pow(max(dot(n, normalize(key + vec3(0, 0, 1))), 0.0), 36.0);
  pixel = vec4(mix(base * light + gloss, base * (0.28 + 0.22 * faded), edge), 1);
  pixel *= min(opacity * (1.0 + 2.0 * edge), 1.0);
}`;

// Lines are drawn this much nearer to the eye, so that their own faces do not hide them.
const LIFT_PIXELS = 1;

// Far more than the rounding of a shape's corners, and far less than a pixel.
const SECTION_MM = 0.03;

const UNIFORMS = [
  ...["view", "upright", "clipScale", "pose", "lift", "corner"],
  ...["color", "litColor", "lit", "fade", "edge", "opacity", "section"],
];

class Renderer {
  constructor(gl) {
    this.gl = gl;
    this.program = gl.createProgram();
    for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.CULL_FACE);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    this.at = Object.fromEntries(UNIFORMS.map((name) => [name, gl.getUniformLocation(this.program, name)]));
    this.meshes = new Map();
  }

  // In place of those that it has.
  load(surfaces) {
    for (const { array, buffers } of this.meshes.values()) {
      this.gl.deleteVertexArray(array);
      for (const buffer of buffers) this.gl.deleteBuffer(buffer);
    }
    this.meshes = new Map([...surfaces].map(([part, surface]) => [part, this.upload(surface)]));
  }

  upload({ vertices, faces, edges }) {
    const gl = this.gl;
    const array = gl.createVertexArray();
    const buffers = [gl.createBuffer(), gl.createBuffer()];
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffers[0]);
    gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
    for (const attribute of [0, 1]) {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, 3, gl.FLOAT, false, 24, 12 * attribute);
    }
    const indices = new Uint32Array(faces.length + edges.length);
    indices.set(faces);
    indices.set(edges, faces.length);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[1]);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices, gl.STATIC_DRAW);
    return { array, buffers, faces: faces.length, edges: edges.length };
  }

  // Each body has a part, a matrix, and the values that the shaders above take. Those with an
  // opacity go last, and hide nothing.
  draw(camera, bodies) {
    const { gl, at } = this;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(at.view, false, camera.axes.flat());
    gl.uniformMatrix3fv(at.upright, false, camera.base.flat());
    gl.uniform3fv(at.clipScale, camera.clipScale);
    for (const body of bodies) if (!body.opacity) this.drawBody(camera, body);
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    for (const body of bodies) if (body.opacity) this.drawBody(camera, body);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
  }

  drawBody(camera, body) {
    const { gl, at } = this;
    const mesh = this.meshes.get(body.part);
    gl.bindVertexArray(mesh.array);
    const fromTarget = new DOMMatrix().translate(...camera.target.map((value) => -value));
    gl.uniformMatrix4fv(at.pose, false, fromTarget.multiply(body.matrix).toFloat32Array());
    gl.uniform3fv(at.color, body.color);
    gl.uniform3fv(at.litColor, body.litColor);
    gl.uniform4fv(at.lit, [0, 1, 2, 3].map((k) => (body.lit[k] ?? -1) + (k % 2 ? 0.01 : -0.01)));
    gl.uniform1f(at.fade, body.fade);
    gl.uniform1f(at.opacity, body.opacity ?? 1);
    gl.uniform1f(at.section, body.corner ? SECTION_MM : 0);
    if (body.corner) gl.uniform3fv(at.corner, mix(body.corner, camera.target, 1, -1));
    gl.uniform1f(at.edge, 0);
    gl.uniform1f(at.lift, 0);
    gl.drawElements(gl.TRIANGLES, mesh.faces, gl.UNSIGNED_INT, 0);
    gl.uniform1f(at.edge, 1);
    gl.uniform1f(at.lift, LIFT_PIXELS / camera.scale);
    gl.drawElements(gl.LINES, mesh.edges, gl.UNSIGNED_INT, 4 * mesh.faces);
  }
}
