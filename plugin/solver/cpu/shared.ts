/** The constants and the records that the WebAssembly shares with the host. It imports them as `wasm/shared`. */
export { CREASE_SIZE } from "../../contact/creases";
export { MIDPOINT_SIZE } from "../../contact/midpoints";
export { ContactTuning } from "../../contact/settings";
export { Grid, Info, Kind, Node, Size, Slot, Tolerance } from "../../contact/shapes/layout";
export { GUARD_VOLUME } from "../../fem/materials/inversion-guard";
export {
  JACOBI_ROTATIONS,
  LAYER_COUNT,
  LAYER_ROUNDS,
  PlasticState,
  RETURN_ROUNDS,
} from "../../fem/materials/plasticity";
export { MODE_SIZE } from "../../fem/sheet/bending-modes";
export { SheetTuning } from "../../fem/sheet/sheet-law";
export { LEAST_SQUARED_STRETCH } from "../../fem/thin/thin-law";
export { PIVOT_FLOOR } from "../../math/cholesky";
export { Tuning } from "../settings";
export { EditKind, Turning } from "../step";
export * from "./records";
export * from "./sheet-records";
