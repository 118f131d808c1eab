import { SoftBody, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS, flavour } from "../gallery/colors";
import type { GalleryScene } from "../gallery/gallery-scene";
import { createRoundedBox } from "../props/rounded-box";

const SLOPE = (20 * Math.PI) / 180;
const MIDDLE_HEIGHT = 0.46;

/** The place that lies so far up the ramp from its middle, and so far above it. */
function onRamp(along: number, above: number, z: number): [number, number, number] {
  const [cos, sin] = [Math.cos(SLOPE), Math.sin(SLOPE)];
  return [along * cos - above * sin, MIDDLE_HEIGHT + along * sin + above * cos, z];
}

export default {
  title: "Friction ramp",
  hint: "On a 20° slope, a block slides if its friction is below tan 20° = 0.36. Carry one back to the top.",
  view: { target: [-0.5, 0.45, 0], distance: 5.6, turn: -0.9, tilt: 0.4 },

  build(stage) {
    stage.floor();
    stage.block("ramp", { size: [3, 0.1, 2.2], at: onRamp(0, -0.05, 0), roll: SLOPE, color: COLORS.chalk });
    stage.block("leg", { size: [0.1, 0.8, 2], at: [1.3, 0.4, 0] });
    stage.block("kerb", { size: [0.1, 0.2, 2.2], at: [-2, 0.1, 0] });
    const size = { width: 0.36, height: 0.22, depth: 0.32 };
    const shape = SoftShape.CreateBox({ ...size, cells: [2, 1, 2], element: "q27" });

    [0.1, 0.25, 0.33, 0.6].forEach((friction, index) => {
      const z = 0.52 * (index - 1.5);
      const mesh = stage.show(
        createRoundedBox(`friction ${friction}`, size, stage.scene),
        flavour(index),
        onRamp(1.1, 0.11, z),
      );
      mesh.rotation.z = SLOPE;
      new SoftBody(mesh, { shape, material: SoftMaterial.Jelly({ friction }) });
      stage.label(`μ ${friction}`, onRamp(1.5, index % 2 === 0 ? 0.25 : 0.5, z));
    });
  },
} satisfies GalleryScene;
