/** All that the gallery takes from the Inspector, which is loaded only when it is opened. */
export { SelectionServiceIdentity } from "@babylonjs/inspector";
export { showSoftBodyInspector, SoftTuning } from "babylon-tlfea/inspector";
