const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Narrows the interval 30 million times, about as far as rounding lets a smooth maximum be placed. */
const STEPS = 36;

/** Where a function with one hump between `low` and `high` is largest, by golden-section search. */
export function maximise(heightAt: (x: number) => number, low: number, high: number): number {
  let [near, far] = [low, high];
  let best = near + GOLDEN * (far - near);
  let bestHeight = heightAt(best);
  for (let step = 0; step < STEPS; step++) {
    const trial = far + GOLDEN * (near - far);
    const height = heightAt(trial);
    if (height > bestHeight) [far, best, bestHeight] = [best, trial, height];
    else [near, far] = [far, trial];
  }
  return best;
}
