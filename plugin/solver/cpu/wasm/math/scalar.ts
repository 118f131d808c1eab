export function square(value: f64): f64 {
  return value * value;
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return min(max(value, low), high);
}

/** A divisor that makes 0 ÷ 0 zero. */
export function orOne(value: f64): f64 {
  return value !== 0 ? value : 1;
}

export function dot3(a: f64, x: f64, b: f64, y: f64, c: f64, z: f64): f64 {
  return a * x + b * y + c * z;
}
