import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder";
import { SoftBody, SoftLoad, type SoftPin } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { weave } from "../props/fabric";

const [WIDTH, DEPTH] = [1.5, 1.3];
/** Seconds into each round. */
const [PULL, LET_GO, ROUND] = [3, 5.5, 9];

export default {
  title: "Tablecloth",
  hint: "Cotton falls on a table, and is pulled off by a corner. Drag it yourself, too.",
  view: { target: [0.75, 0.45, -0.1], distance: 3.6, tilt: 0.35 },

  build(stage) {
    stage.floor();
    stage.block("table", { size: [0.9, 0.06, 0.7], at: [0, 0.72, 0], color: COLORS.steel });
    stage.block("leg", { size: [0.12, 0.69, 0.12], at: [0, 0.345, 0], color: COLORS.steel });

    const mesh = CreateGround(
      "cloth",
      { width: WIDTH, height: DEPTH, subdivisionsX: 20, subdivisionsY: 18 },
      stage.scene,
    );
    stage.show(mesh, COLORS.cherry, [0, 0.85, 0]);
    const stripe = (along: number): number => Math.floor(along) % 2;
    weave(mesh, (u, v) => ["#ffffff", "#fa9aaf", COLORS.cherry][stripe(16 * u) + stripe(16 * v)]);
    const cloth = new SoftBody(mesh, { thickness: 0.0003, selfCollision: true });
    SoftLoad.Wind(cloth, Vector3.Zero());

    let hand: SoftPin | undefined;
    let time = 0;
    stage.onStep.add((dt) => {
      time += dt;
      if (time > PULL && time < LET_GO) {
        hand ??= cloth.pin((point) => point.x > WIDTH / 2 - 0.001 && point.z < 0.001 - DEPTH / 2);
        hand.translate(new Vector3(0.6, 0.26, 0.16).scale(dt));
      } else {
        hand?.release();
        hand = undefined;
      }
      if (time < ROUND) return;
      cloth.reset();
      time = 0;
    });
  },
} satisfies GalleryScene;
