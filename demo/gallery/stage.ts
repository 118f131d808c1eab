import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera";
import { Camera } from "@babylonjs/core/Cameras/camera";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder";
import type { Mesh } from "@babylonjs/core/Meshes/mesh";
import { Observable } from "@babylonjs/core/Misc/observable";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody";
import type { Scene } from "@babylonjs/core/scene";
import type { SoftBodyPlugin, SoftShape } from "babylon-tlfea";
import { COLORS } from "./colors";
import type { Controls } from "./controls";
import { Labels } from "./labels";
import { showStatus } from "./page";
import { Studio, type Finish } from "./studio";

export type Triple = readonly [number, number, number];

export interface View {
  readonly target: Triple;
  readonly distance: number;
  /** Radians to the right of the front, and above the level. */
  readonly turn?: number;
  readonly tilt?: number;
  /** The scene is framed for a view this many times as wide as it is high. A narrower one shows more above and below. */
  readonly aspect?: number;
}

export interface BlockOptions {
  readonly size: Triple;
  readonly at: Triple;
  /** In kg. Without one the block is static. */
  readonly mass?: number;
  /** Radians about z. */
  readonly roll?: number;
  readonly color?: string;
}

const FLOOR_WIDTH = 200;
const BLOCK_FRICTION = 1;
const VERTICAL_FIELD = 0.7;

/** What a scene is built on: a lit Babylon scene with physics enabled, and shorthands for its props. */
export class Stage {
  public readonly camera: ArcRotateCamera;
  public readonly studio: Studio;
  /** Before each physics step, with its length in seconds. */
  public readonly onStep: Observable<number> = new Observable();
  /** The user has dropped or chosen files. */
  public readonly onFiles: Observable<File[]> = new Observable();
  /** The files that Reset drops again. A scene takes out those that it does not keep. */
  public readonly drops: Set<File[]> = new Set();
  /** Simulated seconds. */
  public time: number = 0;
  private readonly labels: Labels;

  public constructor(
    public readonly scene: Scene,
    public readonly plugin: SoftBodyPlugin,
    public readonly controls: Controls,
    view: View,
  ) {
    const { distance, turn = 0.35, tilt = 0.35, aspect = 1.2 } = view;
    const target = new Vector3(...view.target);
    this.camera = new ArcRotateCamera("camera", turn - Math.PI / 2, Math.PI / 2 - tilt, distance, target, scene);
    this.camera.minZ = 0.02 * distance;
    this.camera.maxZ = FLOOR_WIDTH;
    this.camera.lowerRadiusLimit = 0.3 * distance;
    this.camera.upperRadiusLimit = 1.8 * distance;
    this.camera.upperBetaLimit = Math.PI / 2;
    this.camera.wheelDeltaPercentage = this.camera.pinchDeltaPercentage = 0.01;
    // The arrow keys belong to the scene.
    this.camera.inputs.removeByType("ArcRotateCameraKeyboardMoveInput");
    this.studio = new Studio(scene);
    this.studio.focus(target, distance);
    this.labels = new Labels(scene);
    scene.onBeforeRenderObservable.add(() => this.fitCamera(aspect));
  }

  /** Paints a mesh, puts it in place and lets it cast a shadow. */
  public show<Shown extends AbstractMesh>(mesh: Shown, color: string, at: Triple, finish: Finish = "gloss"): Shown {
    mesh.material = this.studio.paint(color, finish);
    mesh.position.set(...at);
    this.studio.castShadow(mesh);
    return mesh;
  }

  /** A mesh of the shape's surface, which `new SoftBody` takes as it is. */
  public meshOf(shape: SoftShape, name: string, color: string, at: Triple): Mesh {
    return this.show(shape.createMesh(name, this.scene), color, at);
  }

  /** A box that is only drawn. */
  public prop(name: string, { size: [width, height, depth], at, roll = 0, color = COLORS.steel }: BlockOptions): Mesh {
    const mesh = this.show(CreateBox(name, { width, height, depth }, this.scene), color, at, "matte");
    mesh.rotation.z = roll;
    return mesh;
  }

  /** A box with a Havok body. */
  public block(name: string, options: BlockOptions): PhysicsBody {
    const physics = { mass: options.mass ?? 0, friction: BLOCK_FRICTION, restitution: 0 };
    return new PhysicsAggregate(this.prop(name, options), PhysicsShapeType.BOX, physics, this.scene).body;
  }

  /** A static Havok floor, whose top is at this height. */
  public floor(height: number = 0, color: string = "#c4cee2"): void {
    const size = [FLOOR_WIDTH, 1, FLOOR_WIDTH] as const;
    this.block("floor", { size, at: [0, height - 0.5, 0], color });
  }

  public label(text: string, at: Triple): void {
    this.labels.add(text, new Vector3(...at));
  }

  /** A label that soon fades. */
  public flash(text: string, at: Vector3): void {
    this.labels.flash(text, at);
  }

  /** Shows a line under the scene's hint. */
  public say(text: string): void {
    if (!this.scene.isDisposed) showStatus(text);
  }

  public receive(files: File[]): void {
    this.drops.add(files);
    this.onFiles.notifyObservers(files);
  }

  /** Moves the scene's own clock on, ahead of a physics step. */
  public tick(dt: number): void {
    this.time += dt;
    this.onStep.notifyObservers(dt);
  }

  private fitCamera(framedAspect: number): void {
    const isNarrow = this.scene.getEngine().getAspectRatio(this.camera) < framedAspect;
    this.camera.fovMode = isNarrow ? Camera.FOVMODE_HORIZONTAL_FIXED : Camera.FOVMODE_VERTICAL_FIXED;
    this.camera.fov = isNarrow ? 2 * Math.atan(framedAspect * Math.tan(VERTICAL_FIELD / 2)) : VERTICAL_FIELD;
  }
}
