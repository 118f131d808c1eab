/** Small model files, written here. */
const CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1];
const FACES = [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3];

export const TETRAHEDRON_OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";

/** The same tetrahedron as a glTF's buffer: twelve floats, and twelve indices. */
export const TETRAHEDRON_BIN = Buffer.concat(
  [Float32Array.from(CORNERS), Uint16Array.from(FACES)].map(({ buffer }) => new Uint8Array(buffer)),
);

export function tetrahedronGltf(uri?: string) {
  return JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
    buffers: [{ uri, byteLength: 72 }],
    bufferViews: [
      { buffer: 0, byteLength: 48 },
      { buffer: 0, byteOffset: 48, byteLength: 24 },
    ],
    accessors: [
      { bufferView: 0, componentType: 5126, count: 4, type: "VEC3", min: [0, 0, 0], max: [1, 1, 1] },
      { bufferView: 1, componentType: 5123, count: 12, type: "SCALAR" },
    ],
  });
}

export function tetrahedronGlb() {
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  const chunk = (type: string, data: Buffer) => Buffer.concat([words(data.length), Buffer.from(type), data]);
  const json = tetrahedronGltf();
  const chunks = [
    chunk("JSON", Buffer.from(json.padEnd(4 * Math.ceil(json.length / 4)))),
    chunk("BIN\0", TETRAHEDRON_BIN),
  ];
  return Buffer.concat([Buffer.from("glTF"), words(2, 12 + chunks[0].length + chunks[1].length), ...chunks]);
}

/** A ring of 20,000 triangles, which takes a while to fill. */
export function ringObj() {
  const count = 100;
  const grid = Array.from({ length: count ** 2 }, (_, at) => [Math.floor(at / count), at % count]);
  const vertices = grid.map((steps) => {
    const [around, across] = steps.map((step) => (2 * Math.PI * step) / count);
    const reach = 1 + 0.3 * Math.cos(across);
    return `v ${[reach * Math.cos(around), 0.3 * Math.sin(across), reach * Math.sin(around)].map((x) => x.toFixed(5)).join(" ")}`;
  });
  const index = (i: number, j: number) => 1 + (i % count) * count + (j % count);
  const faces = grid.map(([i, j]) => `f ${index(i, j)} ${index(i, j + 1)} ${index(i + 1, j + 1)} ${index(i + 1, j)}`);
  return [...vertices, ...faces].join("\n");
}
