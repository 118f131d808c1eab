// A material that the user has registered. The host evaluates it, on matrices at these addresses.

/** Adds P to `stress`, and returns ψ. */
export declare function addStress(law: i32, F: usize, constants: usize, stress: usize): f64;

/** Adds ∂P/∂F to a 9×9 matrix. */
export declare function addTangent(law: i32, F: usize, constants: usize, tangent: usize): void;
