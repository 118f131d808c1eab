import "@babylonjs/core/Culling/ray";
import { PointerEventTypes } from "@babylonjs/core/Events/pointerEvents";
import { Plane } from "@babylonjs/core/Maths/math.plane";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import { SoftBody, type SoftGrab } from "babylon-tlfea";
import type { Stage } from "./stage";

interface Drag {
  readonly grab: SoftGrab;
  readonly pointerId: number;
  /** Faces the camera, through the picked point. */
  readonly plane: Plane;
}

/** Lets a mouse or a finger pull soft bodies about. A press anywhere else is left to the camera. */
export function enableDragging({ scene, camera }: Stage): void {
  let drag: Drag | undefined;

  const begin = (pointerId: number): void => {
    const pick = scene.pick(scene.pointerX, scene.pointerY);
    const body = SoftBody.Of(pick.pickedMesh);
    if (!body?.isReady || !pick.pickedPoint) return;
    const plane = Plane.FromPositionAndNormal(pick.pickedPoint, camera.getDirection(Vector3.Forward()));
    drag = { grab: body.grab(pick), pointerId, plane };
  };

  const move = ({ grab, plane }: Drag): void => {
    const ray = scene.createPickingRay(scene.pointerX, scene.pointerY, null, camera);
    const distance = ray.intersectsPlane(plane);
    if (distance !== null) grab.target = ray.origin.add(ray.direction.scale(distance));
  };

  scene.skipPointerMovePicking = scene.skipPointerDownPicking = scene.skipPointerUpPicking = true;
  scene.onPrePointerObservable.add((info) => {
    const { pointerId, button } = info.event as PointerEvent;
    if (!drag && info.type === PointerEventTypes.POINTERDOWN && button === 0) begin(pointerId);
    if (!drag || drag.pointerId !== pointerId) return;
    if (info.type === PointerEventTypes.POINTERUP) {
      drag.grab.release();
      drag = undefined;
      return;
    }
    if (info.type === PointerEventTypes.POINTERMOVE) move(drag);
    info.skipOnPointerObservable = true;
  });
}
