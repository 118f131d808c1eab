import type { InspectorOptions } from "@babylonjs/inspector";

/** Pixels. The Inspector's two panes take 700 between them. */
const NARROWEST_DESKTOP = 760;

/** On a narrow screen, makes the panes tabs of one sheet on the lower half, so that the scene stays in view. */
export function createPhoneLayout(): { options: Partial<InspectorOptions>; dispose(): void } | undefined {
  if (window.innerWidth >= NARROWEST_DESKTOP) return undefined;
  const sheet = document.body.appendChild(document.createElement("div"));
  sheet.style.cssText = "position: fixed; z-index: 1000; inset: 45% 0 0; pointer-events: none";
  return {
    options: {
      containerElement: sheet,
      sidePaneRemapper: () => ({ horizontalLocation: "right", verticalLocation: "top" }),
    },
    dispose: () => sheet.remove(),
  };
}
