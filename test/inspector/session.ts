import type { Scene } from "@babylonjs/core/scene";
import { onTestFinished } from "vitest";
import { Session } from "../../plugin/inspector/session";

/** What the panes work through, without the panes. */
export function openSession(scene: Scene) {
  const selection = { selectedEntity: scene as unknown };
  const session = new Session(() => scene, selection);
  onTestFinished(() => session.dispose());
  return { session, selection };
}
