import HavokPhysics from "@babylonjs/havok";
import { Controls } from "./gallery/controls";
import { createEngineAsync } from "./gallery/engine";
import { Gallery } from "./gallery/gallery";
import { element, showError } from "./gallery/page";
import { Player } from "./gallery/player";

declare global {
  interface Window {
    /** For the browser's console, and for tests. */
    gallery: Gallery;
  }
}

async function startAsync(): Promise<void> {
  const canvas = element<HTMLCanvasElement>("canvas");
  const [engine, havok] = await Promise.all([createEngineAsync(canvas), HavokPhysics()]);
  const player = new Player(engine, havok, new Controls(element("pad")));
  window.gallery = new Gallery(player);
  new ResizeObserver(() => engine.resize()).observe(canvas);
  engine.runRenderLoop(() => player.render());
}

startAsync().catch((error: unknown) => {
  console.error(error);
  showError(error);
});
