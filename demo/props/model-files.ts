/** One model among the files that were dropped together. */
export interface ModelFiles {
  readonly name: string;
  /** A surface's own file. Without one, the others are a volume mesh. */
  readonly surface?: File;
  /** What a surface may refer to, such as a glTF's .bin and images. */
  readonly others: readonly File[];
}

export const FILE_KINDS = ".glb, .gltf with its .bin, .obj, .stl, Gmsh .msh, .vtk, or TetGen's .node with its .ele";

const SURFACE = /\.(glb|gltf|obj|stl)$/i;
const VOLUME = /\.(msh|vtk|softshape)$/i;
const TETGEN = /\.(node|ele)$/i;

/** Throws if the files hold no model. */
export function sortIntoModels(files: readonly File[]): ModelFiles[] {
  const named = (kind: RegExp): File[] => files.filter(({ name }) => kind.test(name));
  const tetgen = named(TETGEN);
  const models = [
    ...named(SURFACE).map((surface) => ({ name: surface.name, surface, others: files })),
    ...named(VOLUME).map((file) => ({ name: file.name, others: [file] })),
    ...(tetgen.length > 0 ? [{ name: tetgen[0].name, others: tetgen }] : []),
  ];
  if (models.length === 0) throw new Error(`This is not a model's file. The page takes ${FILE_KINDS}.`);
  return models;
}
