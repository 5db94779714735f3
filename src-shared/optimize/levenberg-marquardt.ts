/** The Levenberg-Marquardt iteration, (H + λ diag H) δ = −g, for the factor graph and for small dense fits alike. */

/** A problem linearised at one state. */
export interface LocalModel<State> {
  readonly isConverged: boolean;
  /** Undefined if the damped equations have no solution. */
  step(damping: number): State | undefined;
  accepts(next: State): boolean;
}

export interface Descent<State, Model> {
  readonly state: State;
  /** At that state. */
  readonly model: Model;
  readonly iterations: number;
}

/** Below the least, the step is Gauss-Newton's. Beyond the most, no step lowers the cost. */
const DAMPING = { least: 1e-6, most: 1e6 };

export function levenbergMarquardt<State, Model extends LocalModel<State>>(
  start: State,
  linearise: (state: State, iteration: number) => Model,
  maxIterations: number,
): Descent<State, Model> {
  let state = start;
  let damping = 0;
  for (let iterations = 1; ; iterations++) {
    const model = linearise(state, iterations);
    if (model.isConverged || iterations >= maxIterations) return { state, model, iterations };
    let next = model.step(damping);
    while (next === undefined || !model.accepts(next)) {
      damping = Math.max(10 * damping, DAMPING.least);
      if (damping > DAMPING.most) return { state, model, iterations };
      next = model.step(damping);
    }
    state = next;
    damping = damping > 10 * DAMPING.least ? damping / 10 : 0;
  }
}
