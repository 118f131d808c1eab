/** A binary glTF file of an octahedron, one metre across, with a node at each of `places`. */
export function octahedronGlb(places: readonly number[][] = [[0, 0, 0]]): Buffer {
  const positions = Float32Array.of(1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1).map((value) => value / 2);
  const indices = Uint16Array.of(0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5);
  const binary = Buffer.concat([Buffer.from(positions.buffer), Buffer.from(indices.buffer)]);
  const [FLOAT, UNSIGNED_SHORT] = [5126, 5123];
  const json = JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [...places.keys()] }],
    nodes: places.map((translation) => ({ mesh: 0, translation })),
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0.1, 0.2, 1], metallicFactor: 0 } }],
    buffers: [{ byteLength: binary.length }],
    bufferViews: [
      { buffer: 0, byteLength: positions.byteLength },
      { buffer: 0, byteOffset: positions.byteLength, byteLength: indices.byteLength },
    ],
    accessors: [
      { bufferView: 0, componentType: FLOAT, count: 6, type: "VEC3", min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] },
      { bufferView: 1, componentType: UNSIGNED_SHORT, count: indices.length, type: "SCALAR" },
    ],
  });
  const text = Buffer.from(json.padEnd(4 * Math.ceil(json.length / 4)));
  const word = (value: number): Buffer => Buffer.from(Uint32Array.of(value).buffer);
  const chunks = Buffer.concat([
    word(text.length),
    Buffer.from("JSON"),
    text,
    word(binary.length),
    Buffer.from("BIN\0"),
    binary,
  ]);
  const HEADER_BYTES = 12;
  return Buffer.concat([Buffer.from("glTF"), word(2), word(HEADER_BYTES + chunks.length), chunks]);
}
