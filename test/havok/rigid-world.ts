import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import { PhysicsShapeBox, type PhysicsShape } from "@babylonjs/core/Physics/v2/physicsShape";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin";
import { Scene, type SceneOptions } from "@babylonjs/core/scene";
import { onTestFinished } from "vitest";
import { ShapeCatalog } from "../../plugin/havok/shape-catalog";
import { getEngine, getHavok } from "../support/engine";

/** The least that a plugin must do to keep a catalog. */
class CatalogPlugin extends HavokPlugin {
  public readonly catalog = new ShapeCatalog(this);

  public override initShape(...args: Parameters<HavokPlugin["initShape"]>) {
    super.initShape(...args);
    this.catalog.initShape(...args);
  }

  public override addChild(...args: Parameters<HavokPlugin["addChild"]>) {
    super.addChild(...args);
    this.catalog.addChild(...args);
  }

  public override removeChild(...args: Parameters<HavokPlugin["removeChild"]>) {
    super.removeChild(...args);
    this.catalog.removeChild(...args);
  }
}

export type RigidWorld = Awaited<ReturnType<typeof createRigidWorld>>;

/** A scene with Havok, disposed when the test ends. */
export async function createRigidWorld(options?: SceneOptions, loadHavok = getHavok) {
  const havok = await loadHavok();
  const scene = new Scene(await getEngine(), options);
  const plugin = new CatalogPlugin(true, havok);
  scene.enablePhysics(new Vector3(0, -9.81, 0), plugin);
  onTestFinished(() => scene.dispose());
  const bodies: PhysicsBody[] = [];
  return {
    havok,
    scene,
    plugin,
    catalog: plugin.catalog,
    box: (x = 1, y = x, z = x) =>
      new PhysicsShapeBox(Vector3.Zero(), Quaternion.Identity(), new Vector3(x, y, z), scene),
    addBody(shape: PhysicsShape, position = Vector3.Zero(), motion = PhysicsMotionType.STATIC) {
      const node = new TransformNode("body", scene);
      node.position.copyFrom(position);
      const body = new PhysicsBody(node, motion, false, scene);
      body.shape = shape;
      bodies.push(body);
      return body;
    },
    step(count = 1) {
      for (let step = 0; step < count; step++) {
        plugin.executeStep(1 / 60, bodies);
      }
    },
  };
}
