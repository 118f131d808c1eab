import RAPIER from "@dimforge/rapier3d-compat";
import { pointsOf, tetrahedralBox, tipHeight, volumeOf } from "./grid.js";

await RAPIER.init();

function start({ points, cells, shares }, mass, youngModulus, pinned) {
  const world = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  world.integrationParameters.softBodiesFemMaxLinearIterations = 1000;
  const material = Object.assign(new RAPIER.SoftBodyMaterial(), { youngModulus, poissonRatio: 0.3 });
  const body = world.createSoftBody(
    new RAPIER.SoftBodyDesc(points.flat())
      .setCells(cells.flat())
      .setMasses(shares.map((share) => mass * share))
      .setPinnedParticles(pinned)
      .setParticleRadius(0.005)
      .setMaterial(material)
      .setSolver(RAPIER.SoftBodySolver.Fem)
      .setCellModel(RAPIER.SoftBodyCellModel.Corotational)
      .setCanSleep(false),
  );
  return {
    world,
    nodes: points.length,
    points: () => pointsOf(body.particlePositions()),
    step: () => world.step(),
    dispose: () => world.free(),
  };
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
