/** Tells formats apart by content, and by name only where the content does not say. */
import { SoftBodyError } from "../../errors";
import { readGmsh } from "./gmsh";
import type { RawMesh } from "./raw-mesh";
import { quote, type Scanner } from "./scanner";
import { readTetGen } from "./tetgen";
import { readVtk, VTK_SIGNATURE } from "./vtk";

const FORMATS = ["msh", "vtk", "node", "ele"] as const;
type Format = (typeof FORMATS)[number];

/** Files of other kinds, such as the .face and .edge that TetGen writes beside its mesh, are passed over. */
export function readRawMesh(files: readonly Scanner[]): RawMesh {
  const formats = files.map((file) => formatByContent(file) ?? formatByName(file));
  const [gmsh, vtk, nodes, elements] = FORMATS.map((format) => files.filter((_, index) => formats[index] === format));
  const meshes = [...gmsh, ...vtk, ...elements];
  // TetGen's .poly and .smesh inputs begin like a .node file.
  const nodeFiles = nodes.length > 1 ? nodes.filter((file) => formatByName(file) === "node") : nodes;

  if (meshes.length > 1) throw new SoftBodyError(`${listNames(meshes)} each hold a mesh. Load one at a time.`);
  if (gmsh.length > 0) return readGmsh(gmsh[0]);
  if (vtk.length > 0) return readVtk(vtk[0]);
  if (elements.length > 0 && nodeFiles.length === 1) return readTetGen(nodeFiles[0], elements[0]);
  if (elements.length + nodes.length > 0) {
    throw new SoftBodyError(
      `A TetGen mesh is one .node file and one .ele file, but got ${listNames([...nodes, ...elements])}. ` +
        "Load the two together.",
    );
  }
  const [file] = files;
  const found = file.hasMore() ? `it begins with ${quote(file.line())}` : "it is empty";
  return file.fail(
    `${found}, so it is not Gmsh .msh, TetGen .node and .ele, or legacy .vtk. Save it as one of those, ` +
      "or load a surface as a Babylon mesh and fill it with SoftShape.FromMeshAsync.",
  );
}

function listNames(files: readonly Scanner[]): string {
  return files.map(({ name }) => name).join(" and ");
}

function formatByName({ name }: Scanner): Format | undefined {
  const extension = /\.(\w+)(?:[?#].*)?$/.exec(name)?.[1].toLowerCase();
  return FORMATS.find((format) => format === extension);
}

function formatByContent(file: Scanner): Format | undefined {
  let line = "";
  while (file.remaining > 0 && (line === "" || /^(#|\/\/)/.test(line)) && !VTK_SIGNATURE.test(line)) line = file.line();
  file.offset = 0;
  if (VTK_SIGNATURE.test(line)) return "vtk";
  if (line.startsWith("$")) return "msh";

  // A TetGen heading has a count, then the dimension or the nodes of an element, then one or two more fields.
  const fields = line.replace(/(#|\/\/).*/, "").match(/[^\s,]+/g) ?? [];
  if (fields.length < 3 || fields.length > 4 || !fields.every((field) => /^\+?\d+$/.test(field))) return undefined;
  if (Number(fields[1]) === 4 || Number(fields[1]) === 10) return "ele";
  // Three fields with a 3 among them could as well be a list of triangles.
  return Number(fields[1]) === 3 && (fields.length === 4 || formatByName(file) !== "ele") ? "node" : undefined;
}
