import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture";
import { Color3 } from "@babylonjs/core/Maths/math.color";
import { Mesh } from "@babylonjs/core/Meshes/mesh";
import type { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData";
import type { Stage } from "../gallery/stage";
import { bodyGeometry, greeneryGeometry } from "./fruit-geometry";
import { KINDS, type FruitKind } from "./kinds";
import { LOOKS } from "./looks";
import { paintSkin } from "./skins";

interface Part {
  readonly geometry: VertexData;
  readonly material: StandardMaterial;
}

/** Makes the fruit's meshes. They are ordinary ones, with a texture and a child. */
export class Orchard {
  private readonly parts: Map<FruitKind, readonly [body: Part, greenery: Part]>;

  public constructor(private readonly stage: Stage) {
    const leaf = new StandardMaterial("greenery", stage.scene);
    leaf.specularColor = Color3.Black();
    leaf.emissiveColor = Color3.Gray().scale(0.4);
    leaf.backFaceCulling = false;
    this.parts = new Map(
      KINDS.map((kind) => {
        const [look, radius] = [LOOKS[kind.name], kind.diameter / 2];
        const body = { geometry: bodyGeometry(look, radius), material: this.skinOf(kind) };
        return [kind, [body, { geometry: greeneryGeometry(look, radius), material: leaf }]];
      }),
    );
  }

  public grow(kind: FruitKind): Mesh {
    const [body, greenery] = (this.parts.get(kind) as readonly Part[]).map(({ geometry, material }) => {
      const mesh = new Mesh(kind.name, this.stage.scene);
      geometry.applyToMesh(mesh);
      mesh.material = material;
      this.stage.studio.castShadow(mesh);
      return mesh;
    });
    greenery.name = "stalk";
    greenery.parent = body;
    return body;
  }

  private skinOf({ name }: FruitKind): StandardMaterial {
    const material = new StandardMaterial(name, this.stage.scene);
    const texture = new DynamicTexture(name, paintSkin(LOOKS[name]), this.stage.scene, true);
    texture.update();
    material.diffuseTexture = texture;
    // Keeps the fruit at the bottom of the heap, which is all in shadow, from looking rotten.
    material.emissiveColor = Color3.Gray().scale(0.45);
    material.specularColor = Color3.Gray();
    material.specularPower = 48;
    return material;
  }
}
