/**
 * An impact is far briefer than all else that a body does, and no implicit step can follow what is briefer than itself.
 * So an island in an impact takes several steps to each of Havok's, and bounces alike at any frame rate.
 */
import type { PlacedPart } from "../../havok/placed-part";
import type { RigidProxy } from "../../havok/rigid-proxy";
import * as m3 from "../../math/mat3";
import * as v3 from "../../math/vec3";
import type { Vec3 } from "../../math/vec3";
import { shapeDistance } from "../../solver/cpu/queries";
import { outermostOf } from "../anatomy/blend";
import type { IslandMembers } from "./island-builder";
import type { SoftProxy } from "./soft-proxy";

/** A substep follows this many radians of an impact, which then takes about twenty. At 0.25 a bounce is 13% out. */
const RESOLVED_PHASE = 0.15;
/** A body has left the ground again within this many radians after it was last seen coming in. */
const LEAVING_PHASE = 4;
/** In m/s. A slower impact is a fall of 5 cm, or the wobble of a body that has landed. */
const LEAST_SPEED = 1;
/**
 * A body of more nodes follows its impacts less finely in proportion, or a landing would cost it many frames. Among more
 * than two it counts by the square of their number, because a heap takes one blow after another.
 */
const AFFORDABLE_NODES = 256;
/** In a longer step than it takes to cover so many node spacings, colliding bodies could topple past each other. */
const LONGEST_STRIDE = 4;
/** In radians. A step that turns a body farther takes many iterations, and slows its spin. */
const LARGEST_TURN = 0.6;
/** In seconds: just over three frames at 60 Hz. See `needsWholeSteps`. */
const LONGEST_GUESS = 0.055;
/** In seconds. A sheet that slides quickly takes no longer steps. Shorter ones would cost it its frame. */
const SLIDING_STEP = 1 / 60;
/** A frame that is a little longer than a whole number of substeps gets no further one. */
const SLACK = 0.05;

const velocity = /* @__PURE__ */ v3.vec3();
const relative = /* @__PURE__ */ v3.vec3();
const place = /* @__PURE__ */ v3.vec3();
const normal = /* @__PURE__ */ v3.vec3();

/**
 * Havok's bodies are guessed at for the seconds by which reports are `late`. Only the damping of whole steps keeps wrong
 * guesses from feeding each other, if they are long, or if the bodies bear on each other in a stack.
 */
export function needsWholeSteps({ proxies }: IslandMembers, isStack: boolean, late: number): boolean {
  return proxies.length > 0 && late > (isStack ? 0 : LONGEST_GUESS);
}

/** How many steps an island takes in one of `h`. None is shorter than `shortest`. */
export function substepsOf({ softs, proxies, connections }: IslandMembers, h: number, shortest: number): number {
  softs.forEach(({ body }) => (body.bounceStep = 0));
  // A character and a skeleton are known only from one of the game's steps to the next.
  if (proxies.some(isCharacter) || softs.some(isHeldOrAnimated)) return 1;
  let longest = h;
  // A joint takes a turn to be a straight move.
  if (connections.length > 0)
    for (const { turn } of proxies) longest = Math.min(longest, (LARGEST_TURN * h) / v3.length(turn));
  let pinnedNodes = 0;
  for (const { body } of softs) if (body.pins.groups.length > 0) pinnedNodes += body.model.nodeCount;
  const crowding = Math.max(softs.length / 2, 1) ** 2;
  for (let index = 0; index < softs.length; index++) {
    const soft = softs[index];
    if (maySnag(soft, h)) longest = Math.min(longest, SLIDING_STEP);
    // It has no flight to get right, but takes the substeps of a soft body that hits it.
    if (soft.body.pins.groups.length > 0 && proxies.length === 0) continue;
    const cost = (crowding * Math.max(soft.body.model.nodeCount, pinnedNodes)) / AFFORDABLE_NODES;
    longest = Math.min(longest, longestStepOf(soft, h, shortest * Math.max(cost, 1), softs.length > 1));
  }
  return countOf(h, Math.max(longest, shortest));
}

/** It also notes whether the body is in an impact, which it follows in steps no shorter than it can afford. */
function longestStepOf(soft: SoftProxy, h: number, affordable: number, hasCompany: boolean): number {
  const { body } = soft;
  const { model, estimate } = body;
  const isPinned = body.pins.groups.length > 0;
  // A sheet that is stopped short crumples, and its layers find each other only within its margin of the guess.
  const stride = model.sheet && soft.neighbours.includes(soft) ? model.margin : LONGEST_STRIDE * model.spacing;
  // A loose rope or sheet only flops, and a pinned one may be a trampoline.
  const bounces = affordable < h && (isPinned || !model.isThin);
  const speed = impactSpeedOf(soft, h, bounces ? LEAST_SPEED : stride / h);
  const whip = model.isThin && hasCompany ? v3.distance(estimate.motion.minVelocity, estimate.motion.maxVelocity) : 0;
  // Friction spins a rope about its axis faster than is worth following.
  const spin = isPinned || (model.isThin && body.settlingRate > 0) ? 0 : estimate.spinRate;
  const longest = Math.min(stride / Math.max(speed, whip), LARGEST_TURN / spin);
  if (!bounces) return longest;
  if (speed > LEAST_SPEED) body.impactLeft = h + leavingTimeOf(soft, speed);
  body.bounceStep = h / countOf(h, Math.max(RESOLVED_PHASE / impactFrequencyOf(soft), affordable));
  return body.impactLeft > 0 ? Math.min(longest, body.bounceStep) : longest;
}

function countOf(h: number, longest: number): number {
  return Math.max(Math.ceil(h / longest - SLACK), 1);
}

/** A contact keeps its plane for a whole step, so a sheet that runs round a corner too fast can catch. */
function maySnag({ body: { model, estimate, settlingRate } }: SoftProxy, h: number): boolean {
  return model.sheet !== undefined && settlingRate > 0 && h * estimate.speed > model.spacing / 2;
}

function isCharacter({ isHavoks }: RigidProxy): boolean {
  return !isHavoks;
}

function isHeldOrAnimated({ body: { pins, targets } }: SoftProxy): boolean {
  return pins.holdsAll || targets !== undefined;
}

/** A thin body gives way far more than its material does, but by no more than its size. */
function leavingTimeOf(soft: SoftProxy, speed: number): number {
  const { isThin, radius } = soft.body.model;
  return isThin ? radius / speed : LEAVING_PHASE / impactFrequencyOf(soft);
}

/** In radians a second: the speed of sound over the body's size. */
function impactFrequencyOf({ body: { model, mass, blend } }: SoftProxy): number {
  const { youngModulus, poissonRatio } = outermostOf(blend);
  return Math.sqrt((Math.cbrt(model.volume) * youngModulus) / ((1 - poissonRatio * poissonRatio) * mass));
}

/** The fastest that a body may meet anything from its last report until the step ends, if that is above `least`. */
function impactSpeedOf(soft: SoftProxy, h: number, least: number): number {
  const { body, parts, neighbours } = soft;
  const time = body.estimate.age + h;
  v3.addScaled(body.estimate.velocityToRef(velocity), body.gravity, body.settlingRate > 0 ? 0 : time);
  let fastest = 0;
  for (let index = 0; index < neighbours.length; index++) {
    const other = neighbours[index].body.estimate;
    v3.subtract(relative, body.estimate.velocityToRef(relative), other.velocityToRef(place));
    fastest = Math.max(fastest, v3.length(relative));
  }
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    v3.addScaled(v3.copy(relative, velocity), part.proxy.travel, -1 / h);
    const mayHit = !part.surface.isTrigger && (part.proxy.mass > 0 || body.pins.groups.length === 0);
    if (mayHit && v3.length(relative) > Math.max(fastest, least))
      fastest = Math.max(fastest, speedAgainst(soft, part, time));
  }
  return fastest;
}

/** The part of `relative` along a shape's normal, if the body is within reach of it during `time`. */
function speedAgainst({ body }: SoftProxy, { pose, part }: PlacedPart, time: number): number {
  const { centre, min, max } = body.estimate.motion;
  v3.addScaled(v3.subtract(place, centre, pose.position), relative, time / 2);
  m3.applyTranspose(place, pose.rotation, place);
  const reach = v3.distance(min, max) + v3.length(relative) * time;
  const distance = shapeDistance(part.geometry.data, place[0], place[1], place[2], reach, normal);
  if (distance >= reach) return 0;
  const speed = Math.abs(v3.dot(m3.apply(normal, pose.rotation, normal), relative));
  return distance < extentAlong(normal, centre, min, max) + speed * time ? speed : 0;
}

/** How far a box reaches from a point inside it, either way. */
function extentAlong(direction: Vec3, from: Vec3, min: Vec3, max: Vec3): number {
  let extent = 0;
  for (let axis = 0; axis < 3; axis++)
    extent += Math.abs(direction[axis]) * Math.max(max[axis] - from[axis], from[axis] - min[axis]);
  return extent;
}
