import { SoftBodyError } from "../../errors";
import type { ElementMesh } from "../../fem/elements/element";
import { SURFACE_CURE } from "./cell-types";
import { readRawMesh } from "./formats";
import { collectGroups } from "./groups";
import { raiseCells } from "./raise";
import { repairElements } from "./repair";
import { Scanner } from "./scanner";

export interface MeshFile {
  /** For messages, and for telling the format where the content does not. */
  readonly name?: string;
  readonly bytes: Uint8Array;
}

export interface LoadedMesh {
  readonly mesh: ElementMesh;
  /** The nodes of each group that the file names, in rising order. */
  readonly groups: Map<string, Uint32Array>;
}

/** Reads one volume mesh: a Gmsh file, a legacy VTK file, or TetGen's .node and .ele in either order. */
export function readMeshFiles(files: readonly MeshFile[]): LoadedMesh {
  if (files.length === 0) {
    throw new SoftBodyError("No mesh file was given. Pass a .msh file, a .vtk file, or a .node and an .ele file.");
  }
  const fallbackName = (index: number): string => (files.length > 1 ? `File ${index + 1}` : "The mesh file");
  const raw = readRawMesh(files.map(({ name, bytes }, index) => new Scanner(name || fallbackName(index), bytes)));
  const { scanner } = raw;
  const topology = raw.topology ?? scanner.fail(`it has no volume elements. ${SURFACE_CURE}`, raw.cells[0]?.offset);

  const raised = raiseCells(raw, topology);
  const mesh = { element: raised.element, positions: raised.positions, connectivity: raised.connectivity };
  repairElements(mesh, topology, (element) =>
    scanner.fail(
      "this element is flat or twisted. Check its corners, or mesh the shape again.",
      raised.cells[element].offset,
    ),
  );
  return { mesh, groups: collectGroups(raw, raised) };
}
