/** Writes a box in each format. Node orders come from the figures in the formats' manuals, not from the readers. */
import type { MeshFile } from "../../../plugin/meshing/readers";
import type { Vec3 } from "../../../plugin/math/tuple";

export const FORMATS = [
  "msh2",
  "msh2-binary",
  "msh4",
  "msh4-binary",
  "vtk",
  "vtk-binary",
  "vtk5",
  "vtk5-binary",
  "tetgen",
] as const;
export type Format = (typeof FORMATS)[number];
export const TEXT_FORMATS = FORMATS.filter((format) => !format.endsWith("binary"));
export const CELL_SIZES = [4, 10, 8, 20, 27] as const;
export type CellSize = (typeof CELL_SIZES)[number];

export interface Sample {
  readonly format: Format;
  readonly cellSize: CellSize;
  /** Unit cubes in a row along x. */
  readonly length?: number;
  readonly place?: (point: Vec3) => Vec3;
  readonly firstTag?: number;
  readonly tagStep?: number;
  readonly isInverted?: (cell: number) => boolean;
  readonly isBigEndian?: boolean;
}

/** Each node's x, y and z in half edges. */
const ORDERS = {
  tetrahedron: {
    msh: "000 200 020 002 100 110 010 001 011 101",
    vtk: "000 200 020 002 100 110 010 001 101 011",
    tet: "000 200 020 002 011 001 100 110 101 010",
  },
  hexahedron: {
    msh: "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111",
    vtk: "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 112 111",
  },
};
const CODES = {
  msh: { 3: 2, face: 3, 4: 4, 10: 11, 8: 5, 20: 17, 27: 12 },
  vtk: { 3: 5, face: 9, 4: 10, 10: 24, 8: 12, 20: 25, 27: 29 },
};

function digits(words: string): number[][] {
  return words.split(" ").map((word) => [...word].map(Number));
}

export function canWrite({ format, cellSize }: Sample): boolean {
  return format !== "tetgen" || cellSize === 4 || cellSize === 10;
}

/** The first point belongs to no cell, and `faces` cover the end at x = 0. */
function buildBox({ format, cellSize, length = 2, place = (point) => point, isInverted }: Sample) {
  const points: Vec3[] = [[7, 8, 9]];
  const indices = new Map<string, number>();
  const indexOf = (halves: number[]): number => {
    const key = halves.join();
    if (!indices.has(key)) indices.set(key, points.push(place([halves[0] / 2, halves[1] / 2, halves[2] / 2])) - 1);
    return indices.get(key)!;
  };
  const isTetrahedral = cellSize === 4 || cellSize === 10;
  const order = digits(ORDERS[isTetrahedral ? "tetrahedron" : "hexahedron"][format.slice(0, 3) as "msh"]).slice(
    0,
    cellSize,
  );
  // Each of a cube's six tetrahedra walks its edges from one end of the diagonal to the other.
  const frames = isTetrahedral
    ? ["100 110 111", "101 100 111", "110 010 111", "010 011 111", "001 101 111", "011 001 111"]
    : ["100 010 001"];
  const cells = Array.from({ length: length * frames.length }, (_, cell) => {
    const [u, v, w] = digits(frames[cell % frames.length]);
    const axes = isInverted?.(cell) ? [u, w, v] : [u, v, w];
    const origin = [2 * Math.floor(cell / frames.length), 0, 0];
    return order.map((node) =>
      indexOf(origin.map((start, axis) => axes.reduce((sum, edge, index) => sum + edge[axis] * node[index], start))),
    );
  });
  const faces = (isTetrahedral ? ["000 020 022", "000 002 022"] : ["000 020 022 002"]).map((face) =>
    digits(face).map(indexOf),
  );
  return { points, cells, faces, faceKind: isTetrahedral ? (3 as const) : ("face" as const) };
}

class Output {
  private readonly chunks: Uint8Array[] = [];

  public constructor(
    private readonly isBinary = false,
    private readonly isBigEndian = false,
  ) {}

  public text(...lines: (string | number)[]): void {
    this.chunks.push(Buffer.from(`${lines.join("\n")}\n`));
  }

  /** `types` has a letter for each value (int, size_t or double), and its last one repeats. */
  public row(types: string, ...values: number[]): void {
    if (!this.isBinary) return this.text(values.join(" "));
    values.forEach((value, index) => {
      const type = types[index] ?? types.at(-1);
      const view = new DataView(new ArrayBuffer(type === "i" ? 4 : 8));
      if (type === "i") view.setInt32(0, value, !this.isBigEndian);
      else if (type === "s") view.setBigInt64(0, BigInt(value), !this.isBigEndian);
      else view.setFloat64(0, value, !this.isBigEndian);
      this.chunks.push(new Uint8Array(view.buffer));
    });
  }

  public afterRows(...lines: (string | number)[]): void {
    this.text(...(this.isBinary ? [""] : []), ...lines);
  }

  public file(name: string): MeshFile {
    return { name, bytes: Buffer.concat(this.chunks) };
  }
}

export function write(sample: Sample): MeshFile[] {
  if (sample.format === "tetgen") return writeTetGen(sample);
  return [sample.format.startsWith("msh") ? writeGmsh(sample) : writeVtk(sample)];
}

function tagger({ firstTag = 1, tagStep = 1 }: Sample): (index: number) => number {
  return (index) => firstTag + tagStep * index;
}

function writeGmsh(sample: Sample): MeshFile {
  const { points, cells, faces, faceKind } = buildBox(sample);
  const [tag, isBinary, isOld] = [tagger(sample), sample.format.endsWith("binary"), sample.format.startsWith("msh2")];
  const blocks = [
    { dimension: 2, code: CODES.msh[faceKind], members: faces },
    { dimension: 3, code: CODES.msh[sample.cellSize], members: cells },
  ];
  const total = faces.length + cells.length;
  const out = new Output(isBinary, sample.isBigEndian);
  out.text("$MeshFormat", `${isOld ? 2.2 : 4.1} ${Number(isBinary)} 8`);
  if (isBinary) out.row("i", 1);
  out.afterRows("$EndMeshFormat", "$PhysicalNames", 1, '2 5 "fixed end"', "$EndPhysicalNames");
  if (isOld) {
    out.text("$Nodes", points.length);
    points.forEach((point, index) => out.row("id", tag(index), ...point));
    out.afterRows("$EndNodes", "$Elements", total);
  } else {
    out.text("$Entities");
    out.row("s", 0, 0, 1, 1);
    blocks.forEach(() => out.row("iddddddsis", 1, 0, 0, 0, 1, 1, 1, 1, 5, 0));
    out.afterRows("$EndEntities", "$Nodes");
    out.row("s", 1, points.length, tag(0), tag(points.length - 1));
    out.row("iiis", 3, 1, 0, points.length);
    points.forEach((_, index) => out.row("s", tag(index)));
    points.forEach((point) => out.row("d", ...point));
    out.afterRows("$EndNodes", "$Elements");
    out.row("s", 2, total, 1, total);
  }
  let number = 1;
  for (const { dimension, code, members } of blocks) {
    if (!isOld) out.row("iiis", dimension, 1, code, members.length);
    else if (isBinary) out.row("i", code, members.length, 2);
    const tags = isOld ? [...(isBinary ? [] : [code, 2]), 5, 1] : [];
    for (const cell of members) out.row(isOld ? "i" : "s", number++, ...tags, ...cell.map(tag));
  }
  out.afterRows("$EndElements");
  return out.file("box.msh");
}

function writeVtk(sample: Sample): MeshFile {
  const { points, cells, faces, faceKind } = buildBox(sample);
  const [isBinary, isNew] = [sample.format.endsWith("binary"), sample.format.startsWith("vtk5")];
  const all = [...faces, ...cells];
  const out = new Output(isBinary, true);
  out.text(`# vtk DataFile Version ${isNew ? 5.1 : "3.0"}`, "An ASCII dataset of a box", isBinary ? "BINARY" : "ASCII");
  out.text("DATASET UNSTRUCTURED_GRID", "FIELD FieldData 1", "TIME 1 1 double");
  out.row("d", 0.25);
  out.afterRows(`POINTS ${points.length} double`);
  points.forEach((point) => out.row("d", ...point));
  if (isNew) {
    out.afterRows(
      "METADATA",
      "INFORMATION 0",
      "",
      `CELLS ${all.length + 1} ${all.flat().length}`,
      "OFFSETS vtktypeint64",
    );
    out.row("s", 0, ...all.map((_, index) => all.slice(0, index + 1).flat().length));
    out.afterRows("CONNECTIVITY vtktypeint64");
    all.forEach((cell) => out.row("s", ...cell));
  } else {
    out.afterRows(`CELLS ${all.length} ${all.length + all.flat().length}`);
    all.forEach((cell) => out.row("i", cell.length, ...cell));
  }
  out.afterRows(`CELL_TYPES ${all.length}`);
  all.forEach((_, index) => out.row("i", CODES.vtk[index < faces.length ? faceKind : sample.cellSize]));
  return out.file("box.vtk");
}

function writeTetGen(sample: Sample): MeshFile[] {
  const { points, cells } = buildBox(sample);
  const [tag, nodes, elements] = [tagger(sample), new Output(), new Output()];
  nodes.text(`${points.length} 3 1 1`);
  points.forEach((point, index) => nodes.row("d", tag(index), ...point, 0.5, point[0] === 0 ? 3 : 0));
  elements.text(`${cells.length} ${sample.cellSize} 1`);
  cells.forEach((cell, index) => elements.row("i", tag(index), ...cell.map(tag), 5));
  return [nodes.file("box.node"), elements.file("box.ele")];
}

export function textFile(name: string, text: string): MeshFile {
  return { name, bytes: Buffer.from(text) };
}

export function editText(files: MeshFile[], edit: (text: string) => string | Uint8Array): MeshFile[] {
  return files.map(({ name, bytes }) => ({ name, bytes: Buffer.from(edit(Buffer.from(bytes).toString())) }));
}
