export type { ColliderGeometry, OutlinedGeometry } from "./collider-geometry";
export { FLOATS_PER_FEATURE, MAX_FEATURES } from "./features";
export { heightFieldGeometry, type HeightField } from "./height-field";
export { convexHullGeometry, triangleMeshGeometry } from "./polyhedra";
export { boxGeometry, capsuleGeometry, cylinderGeometry, sphereGeometry } from "./primitives";
export type { Vec3 } from "../../math/tuple";
export type { Quat } from "./vectors";
