import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode";
import { SoftBody, SoftJoint, SoftMaterial, SoftShape } from "babylon-tlfea";
import { COLORS } from "../gallery/colors";
import type { Stage, Triple } from "../gallery/stage";

export interface Car {
  readonly node: TransformNode;
  /** Each from −1 to 1. It steers as a tank does. */
  drive(forward: number, right: number): void;
}

const TYRE = { diameter: 0.56, height: 0.24, resolution: 1 };
const HALF_TRACK = 0.52;
const HALF_WHEELBASE = 0.4;
/** rad/s at the wheels, and N·m. */
const DRIVING_SPEED = 7;
const TURNING_SPEED = 6;
const TORQUE = 90;

/** A Havok chassis that faces +z, on four soft tyres. Each turns on a revolute joint with a motor. */
export function createCar(stage: Stage, [x, y, z]: Triple): Car {
  const chassis = stage.block("chassis", { size: [0.72, 0.2, 1.5], at: [x, y, z], mass: 90, color: COLORS.cherry });
  const node = chassis.transformNode;
  stage.prop("cab", { size: [0.6, 0.24, 0.6], at: [0, 0.22, -0.15], color: COLORS.coal }).parent = node;
  stage.prop("roof", { size: [0.66, 0.05, 0.68], at: [0, 0.36, -0.15], color: COLORS.chalk }).parent = node;
  for (const side of [-1, 1])
    stage.prop("lamp", { size: [0.16, 0.08, 0.04], at: [0.22 * side, 0.02, 0.75], color: COLORS.lemon }).parent = node;

  const shape = SoftShape.CreateCylinder(TYRE);
  const material = SoftMaterial.Silicone({
    name: "Tyre",
    youngModulus: 3e4,
    poissonRatio: 0.35,
    density: 200,
    damping: 0.4,
  });
  const axles = [-1, 1].flatMap((side) =>
    [-1, 1].map((end) => {
      const at = [x + side * HALF_TRACK, y - 0.05, z + end * HALF_WHEELBASE] as const;
      const mesh = stage.meshOf(shape, "tyre", COLORS.coal, at);
      mesh.material = stage.studio.paint(COLORS.coal, "matte");
      mesh.rotation.z = Math.PI / 2;
      const hub = CreateCylinder("hub", { diameter: 0.3, height: TYRE.height + 0.03, tessellation: 5 }, stage.scene);
      stage.show(hub, COLORS.lemon, [0, 0, 0], "matte").parent = mesh;
      const motor = { speed: 0, maxForce: TORQUE };
      const options = { pivot: new Vector3(...at), axis: Vector3.Right(), radius: 0.2, motor };
      const joint = new SoftJoint("revolute", chassis, new SoftBody(mesh, { shape, material }), options);
      return { side, joint, throttle: 0 };
    }),
  );

  return {
    node,
    drive(forward: number, right: number): void {
      for (const axle of axles) {
        const { side, joint } = axle;
        const throttle = DRIVING_SPEED * forward - TURNING_SPEED * right * side;
        // The controls only add to the motor as it is, so what is set in the Inspector stays.
        if (throttle !== axle.throttle && joint.motor && !joint.isDisposed)
          joint.motor = { ...joint.motor, speed: joint.motor.speed - axle.throttle + throttle };
        axle.throttle = throttle;
      }
    },
  };
}
