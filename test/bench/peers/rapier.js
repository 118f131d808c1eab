import { Vector3 } from "@babylonjs/core/Maths/math.vector";
import RAPIER from "@dimforge/rapier3d-compat";
import { pointsOf, tetrahedralBox, tipHeight, volumeOf } from "./grid.js";

await RAPIER.init();

function createWorld() {
  const world = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  world.integrationParameters.softBodiesFemMaxLinearIterations = 1000;
  return { world, step: () => world.step(), dispose: () => world.free() };
}

function describe({ points, cells, shares }, mass, youngModulus, poissonRatio) {
  return new RAPIER.SoftBodyDesc(points.flat())
    .setCells(cells.flat())
    .setMasses(shares.map((share) => mass * share))
    .setParticleRadius(0.005)
    .setMaterial(Object.assign(new RAPIER.SoftBodyMaterial(), { youngModulus, poissonRatio }))
    .setSolver(RAPIER.SoftBodySolver.Fem)
    .setCellModel(RAPIER.SoftBodyCellModel.Corotational)
    .setCanSleep(false);
}

function start(grid, mass, youngModulus, pinned) {
  const run = createWorld();
  const body = run.world.createSoftBody(describe(grid, mass, youngModulus, 0.3).setPinnedParticles(pinned));
  return { ...run, nodes: grid.points.length, points: () => pointsOf(body.particlePositions()) };
}

export function cantilever(youngModulus, across) {
  const grid = tetrahedralBox([1, 0.1, 0.1], [10 * across + 1, across + 1, across + 1], [0, 0, 0]);
  const run = start(
    grid,
    10,
    youngModulus,
    [...grid.places.keys()].filter((node) => grid.places[node][0] === 0),
  );
  return { ...run, result: () => tipHeight(grid.points, run.points()) };
}

export function cube(count) {
  const grid = tetrahedralBox([0.5, 0.5, 0.5], [count, count, count], [0, 0.75, 0]);
  const run = start(grid, 125, 1e5, []);
  run.world.createCollider(RAPIER.ColliderDesc.cuboid(10, 0.5, 10).setTranslation(0, -0.5, 0));
  return { ...run, result: () => volumeOf(run.points(), grid.cells) };
}

/** Boxes of 27 nodes. */
export function heap({ blocks, arrivals }, size, jelly, blockFriction) {
  const run = createWorld();
  for (const block of blocks) {
    const collider = RAPIER.ColliderDesc.cuboid(...block.size.map((side) => side / 2)).setTranslation(...block.at);
    run.world.createCollider(
      collider.setFriction(blockFriction).setFrictionCombineRule(RAPIER.CoefficientCombineRule.Min),
    );
  }
  const grid = tetrahedralBox(size, [3, 3, 3], [0, 0, 0]);
  const mass = size.reduce((product, side) => product * side, jelly.density);
  const bodies = arrivals.map(({ at, rotation }) => {
    const place = (point) => new Vector3(...point).applyRotationQuaternion(rotation).addInPlaceFromFloats(...at);
    const points = grid.points.map((point) => place(point).asArray());
    const surface = RAPIER.ColliderDesc.ball(1).setFriction(jelly.friction);
    const box = describe({ ...grid, points }, mass, jelly.youngModulus, jelly.poissonRatio);
    return run.world.createSoftBody(box.setSurfaceCollider(surface));
  });
  const pointsOfEach = () => bodies.map((body) => pointsOf(body.particlePositions()));
  return {
    ...run,
    bodies: bodies.length,
    nodes: bodies.length * grid.points.length,
    points: () => pointsOfEach().flat(),
    volume: () => pointsOfEach().reduce((sum, points) => sum + volumeOf(points, grid.cells), 0),
  };
}
