/** Numbers that both backends use. The shaders get each as a constant of the same name. Lengths are in node spacings. */
export const ContactTuning = {
  /**
   * Contacts are looked for from this far beneath the surface, so that a node that has sunk a little still knows its
   * side, and does not catch on the seam between two floor tiles.
   */
  INSET: 0.1,
  /** On a beam or a shell it is this share of the way to the middle. */
  THIN_INSET: 0.9,
  /**
   * An animation may take flesh into the ground, or into other flesh, and nothing can stop it. There a node is pressed
   * by no more than this share of its distance from the held core, and sinks the rest of the way. More mangles feet.
   */
  DEEPEST_PRESS: 0.4,
  /** Where only held nodes touch, this much overlap is left for the event. The force of more would add to the body's friction. */
  HELD_PRESS: 1e-4,
  /** A contact is kept when the gap is expected to end the step below this. More costs time, and less lets nodes in. */
  MARGIN: 0.35,
  /** A contact is reported until it has opened this far, so that a tremble or a tiny hop does not end a touch. */
  TOUCH_SLACK: 0.1,
  /** How far beyond a face's edge a soft node, and a rigid corner, still count as being over it. */
  NODE_OVERHANG: 0.15,
  FEATURE_OVERHANG: 0.04,
  /** A node touches only faces whose normal makes a cosine below this with its own. */
  FACING: -0.2,
  /**
   * Faces that share an edge or a corner are equally near a point beyond it, and only the one that faces it most
   * squarely tells which side it is on. So a face counts as nearer by this share of the point's height over it.
   */
  SQUARENESS: 0.01,
  /** The face that a node leans on counts as nearer by this, or a node in a groove would change faces in every step. */
  HELD_FACE: 0.02,
  /** Planes whose normals make a cosine above this count as one. */
  SAME_PLANE: 0.9,
  /** Faces whose normals make a cosine below this meet in a crease. Two creases cross at a sine above `CROSSING`. */
  CREASE: 0.8,
  CROSSING: 0.2,
  /** The sine by which the faces beside a crease may rise above the plane that it touches another in. */
  CREASE_SLACK: 0.12,
  /** A sheet's edge can touch a ridge of a rigid shape while an end is this far from the shape. */
  RIDGE_REACH: 2,
  /** A node in the corner of a room touches three planes of one mesh. */
  PLANES_PER_NODE: 3,
  /** A rigid ball keeps so many faces of the dent that it lies in. With one, it would rattle between them. */
  FACES_PER_FEATURE: 4,
  /** A body's contacts with one mesh are reported in this many groups, whose normals are a crease apart. */
  NORMALS_PER_PAIR: 4,
  /** A fast point is followed along its path in so many strides, to within this share of the margin of what it hits. */
  SWEEP_STEPS: 4,
  CLEARANCE: 0.1,
  /** A point is followed this many times as far as it is guessed to go, or one that ends just short of a seam would catch. */
  LOOK_AHEAD: 1.25,
  TRIANGLES_PER_CLUSTER: 8,
  /** Overlapping bodies part at this many node spacings a second. */
  RELEASE_RATE: 4,
  /** They stop trying as a contact's force nears their mass times this many m/s², or blocked ones would wind up. */
  RELEASE_ACCELERATION: 200,
  /** Friction has fallen from static to dynamic at this slip, in m/s. Gravity gives nearly as much in one step. */
  SLIDING_SPEED: 0.1,
  /** One contact is never stiffer than this times m/h², which already stops a body dead, and f32 cannot resolve more. */
  STIFFNESS_CAP: 50,
  /** On a thin body it starts at this times m/h² of its own share of the mass, and stiffens with its load. */
  THIN_STIFFNESS: 10,
  /** It is then to sink by this share of half the thickness. */
  THIN_GIVE: 0.3,
  /**
   * Its load is the body's heaviest of late, which fades over this many seconds. A stiffness that followed the load from
   * step to step would keep a crate on a rug bouncing, as legs pump a swing.
   */
  LOAD_MEMORY: 1,
  /** It is never more than this many times the present one. After a blow, more leaves the rug stiff and slow for seconds. */
  LOAD_SWING: 4,
  /** What lies on a thin body may far outweigh it. So a contact is damped for the mass that its load is the weight of, at this m/s². */
  LOAD_GRAVITY: 10,
  /** The share of a steadily sliding contact's stiffness along its slip that Newton's matrix keeps. */
  SLIP_STIFFNESS: 0.02,
  /** A pair is in an impact when its force changes in one step by this share, and by its mass times this many m/s². */
  IMPACT_CHANGE: 0.25,
  IMPACT_ACCELERATION: 8,
  /** A rebound is at least this many m/s slower than the impact, so that a bounce gains no energy and comes to an end. */
  REBOUND_SPEED: 0.3,
  /** A face whose edges bulge by more than this at rest touches with its lowest point, as well as with its nodes. */
  CURVED: 0.01,
  /** The share of that bulge that a face is taken to keep when it is pressed flat. */
  DENT: 0.05,
  /**
   * Between their nodes, the faces of two solids bulge into each other, by over 2% of one with fewer nodes than this. So
   * it touches other solids with its midpoints too, once a node beside one is within `MIDPOINT_REACH` of touching.
   */
  COARSE_NODES: 250,
  MIDPOINT_REACH: 0.1,
  /** A midpoint may sink this far. On a flat face it would only share the nodes' load, and their friction would not settle. */
  MIDPOINT_SLACK: 0.005,
} as const;
