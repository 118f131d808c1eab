import { SoftShape } from "babylon-tlfea";
import { expect, test } from "vitest";
import { createStage, vec } from "../../support/stage";
import { COLLIDERS } from "./colliders";

test.each([0, 5, 14, 18, 24, 30, 38])(
  "a ball at 30 m/s neither crosses a triangle mesh nor catches in it (%d)",
  async (shift) => {
    const stage = await createStage();
    stage.rigid(COLLIDERS.mesh[0](stage.scene));
    const ball = stage.soft(SoftShape.CreateSphere({ diameter: 0.3 }), {
      at: [0.03 * shift, 1.4 + 0.012 * shift, 0.05],
    });
    ball.setLinearVelocity(vec(0, -30, 0));
    for (let step = 0; step < 12; step++) {
      await stage.step();
      expect(stage.plugin.stats.droppedContacts).toBe(0);
    }
    expect(ball.transformNode.position.y).toBeGreaterThan(0.15);
    expect(stage.plugin.stats.contacts).toBe(0);
  },
);
