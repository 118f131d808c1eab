// The Inspector shows every mesh's occlusion settings, which a game that imports by deep path may lack.
import "@babylonjs/core/Engines/AbstractEngine/abstractEngine.query";
import type { Scene } from "@babylonjs/core/scene";
import {
  PropertiesServiceIdentity,
  SceneContextIdentity,
  SceneExplorerServiceIdentity,
  SelectionServiceIdentity,
  ShowInspector,
  type InspectorOptions,
  type InspectorToken,
  type IPropertiesService,
  type ISceneContext,
  type ISceneExplorerService,
  type ISelectionService,
} from "@babylonjs/inspector";
import { addExplorerSections } from "./explorer";
import { createPhoneLayout } from "./phone-layout";
import { addPropertySections } from "./properties";
import { Session } from "./session";
import { checkScene } from "./tuning";

export { SoftTuning } from "./tuning";

/** One of `ShowInspector`'s `serviceDefinitions`. The factory is given the services that `consumes` names. */
export interface SoftInspectorService {
  readonly friendlyName: string;
  readonly consumes: symbol[];
  factory(...services: unknown[]): { dispose(): void };
}

/** For `ShowInspector(scene, { serviceDefinitions })`: soft bodies, materials and joints, with their properties. */
export const softBodyServiceDefinitions: readonly SoftInspectorService[] = [
  {
    friendlyName: "Soft Bodies",
    consumes: [SceneContextIdentity, SelectionServiceIdentity, SceneExplorerServiceIdentity, PropertiesServiceIdentity],
    factory(
      context: ISceneContext,
      selection: ISelectionService,
      explorer: ISceneExplorerService,
      properties: IPropertiesService,
    ) {
      const session = new Session(() => context.currentScene, selection);
      const parts = [...addExplorerSections(explorer, session), ...addPropertySections(properties, session), session];
      return { dispose: () => parts.forEach((part) => part.dispose()) };
    },
  },
];

/** Opens Babylon's Inspector with the soft-body extension. Dispose of the result to close it. */
export function showSoftBodyInspector(scene: Scene, options: Partial<InspectorOptions> = {}): InspectorToken {
  checkScene("showSoftBodyInspector", scene);
  const serviceDefinitions = [...softBodyServiceDefinitions, ...(options.serviceDefinitions ?? [])];
  const isLaidOut = options.containerElement ?? options.layoutMode ?? options.sidePaneRemapper;
  const layout = isLaidOut ? undefined : createPhoneLayout();
  const token = ShowInspector(scene, { ...options, ...layout?.options, serviceDefinitions });
  token.onDisposed.add(() => layout?.dispose());
  return token;
}
