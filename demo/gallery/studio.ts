import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent";
import { FresnelParameters } from "@babylonjs/core/Materials/fresnelParameters";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh";
import { Scene } from "@babylonjs/core/scene";

export type Finish = "gloss" | "matte";

const HAZE = "#dbe4f2";
const SHADOW_MAP_SIZE = 2048;

/** The light, shadows and paint that all scenes share. */
export class Studio {
  private readonly sun: DirectionalLight;
  private readonly shadows: ShadowGenerator;

  public constructor(private readonly scene: Scene) {
    this.setBackdrop(HAZE);
    scene.fogMode = Scene.FOGMODE_LINEAR;

    const sky = new HemisphericLight("sky", new Vector3(-0.2, 1, -0.3), scene);
    sky.diffuse = new Color3(0.62, 0.65, 0.74);
    sky.groundColor = new Color3(0.42, 0.4, 0.44);
    sky.specular = Color3.Gray().scale(0.4);

    this.sun = new DirectionalLight("sun", new Vector3(0.5, -1, 0.55).normalize(), scene);
    this.sun.diffuse = new Color3(0.52, 0.48, 0.41);
    this.shadows = new ShadowGenerator(SHADOW_MAP_SIZE, this.sun);
    this.shadows.usePercentageCloserFiltering = true;
    this.shadows.bias = 0.002;
  }

  /** The colour of the sky, into which the floor fades. */
  public setBackdrop(color: string): void {
    this.scene.fogColor = Color3.FromHexString(color);
    this.scene.clearColor = this.scene.fogColor.toColor4();
  }

  /** Spends the shadow map on what a camera sees from this distance, and fades out what lies far behind. */
  public focus(target: Vector3, distance: number): void {
    this.sun.position = target.subtract(this.sun.direction.scale(2 * distance));
    this.sun.shadowFrustumSize = 1.8 * distance;
    this.sun.shadowMinZ = 0;
    this.sun.shadowMaxZ = 4 * distance;
    this.shadows.normalBias = 0.0005 * distance;
    this.scene.fogStart = 1.6 * distance;
    this.scene.fogEnd = 4.5 * distance;
  }

  public castShadow(mesh: AbstractMesh): void {
    mesh.receiveShadows = true;
    this.shadows.addShadowCaster(mesh, false);
  }

  public paint(color: string, finish: Finish): StandardMaterial {
    const name = `${finish} ${color}`;
    const known = this.scene.getMaterialByName(name);
    if (known instanceof StandardMaterial) return known;

    const material = new StandardMaterial(name, this.scene);
    const tint = Color3.FromHexString(color);
    material.diffuseColor = tint;
    material.specularColor = Color3.White().scale(finish === "gloss" ? 0.7 : 0.04);
    if (finish === "gloss") {
      material.specularPower = 90;
      // A glow towards the outline stands in for light that passes through a jelly.
      material.emissiveColor = Color3.White();
      material.useEmissiveAsIllumination = true;
      material.emissiveFresnelParameters = new FresnelParameters({
        leftColor: Color3.Lerp(tint, Color3.White(), 0.5).scale(0.35),
        rightColor: tint.scale(0.06),
      });
    }
    return material;
  }
}
