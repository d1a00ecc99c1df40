/** Four cubic B-splines are non-zero at any point, so the normal equations are a band of this width. */
const BAND = 4;

/** Least-squares fit of a cubic spline with fixed knots. Set up once, it smooths many series. */
export class SmoothingSpline {
  /** The four non-zero B-splines at each point. */
  private readonly basis: Float64Array;
  /** The normal matrix's Cholesky factor: entry (row, row - k) stands at row * BAND + k. */
  private readonly factor: Float64Array;
  private readonly spanStarts: number[];

  /** `xs` ascend. A span begins at each of `spanStarts` (indices, the first 0) and holds at least four points. */
  constructor(xs: Float64Array, spanStarts: number[]) {
    this.spanStarts = [...spanStarts, xs.length];
    this.basis = new Float64Array(BAND * xs.length);
    this.factor = new Float64Array(BAND * (spanStarts.length + BAND - 1));
    const knot = (k: number): number => xs[k < 0 ? 0 : (spanStarts[k] ?? xs.length - 1)];
    for (let span = 0; span < spanStarts.length; span++) {
      this.evaluateBasis(
        xs,
        span,
        [-2, -1, 0, 1, 2, 3].map((offset) => knot(span + offset)),
      );
      this.addToNormalMatrix(span);
    }
    this.factorise();
  }

  /** The spline nearest to `ys`, at the same points. */
  smooth(ys: Float64Array): Float64Array {
    const { basis, spanStarts } = this;
    const coefficients = new Float64Array(this.factor.length / BAND);
    for (let span = 0; span + 1 < spanStarts.length; span++) {
      for (let k = 0; k < BAND; k++) {
        let sum = 0;
        for (let i = spanStarts[span]; i < spanStarts[span + 1]; i++) sum += basis[BAND * i + k] * ys[i];
        coefficients[span + k] += sum;
      }
    }
    this.solveInPlace(coefficients);
    const smoothed = new Float64Array(ys.length);
    for (let span = 0; span + 1 < spanStarts.length; span++) {
      for (let i = spanStarts[span]; i < spanStarts[span + 1]; i++) {
        let sum = 0;
        for (let k = 0; k < BAND; k++) sum += basis[BAND * i + k] * coefficients[span + k];
        smoothed[i] = sum;
      }
    }
    return smoothed;
  }

  /** The Cox-de Boor recursion, written out for the span from knot t2 to t3. */
  private evaluateBasis(xs: Float64Array, span: number, [t0, t1, t2, t3, t4, t5]: number[]): void {
    for (let i = this.spanStarts[span]; i < this.spanStarts[span + 1]; i++) {
      const x = xs[i];
      const rising = (x - t2) / (t3 - t2);
      const left = (1 - rising) / (t3 - t1);
      const right = rising / (t4 - t2);
      const first = ((t3 - x) * left) / (t3 - t0);
      const middle = ((x - t1) * left + (t4 - x) * right) / (t4 - t1);
      const last = ((x - t2) * right) / (t5 - t2);
      this.basis[BAND * i] = (t3 - x) * first;
      this.basis[BAND * i + 1] = (x - t0) * first + (t4 - x) * middle;
      this.basis[BAND * i + 2] = (x - t1) * middle + (t5 - x) * last;
      this.basis[BAND * i + 3] = (x - t2) * last;
    }
  }

  private addToNormalMatrix(span: number): void {
    const { basis, spanStarts } = this;
    for (let row = 0; row < BAND; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = 0;
        for (let i = spanStarts[span]; i < spanStarts[span + 1]; i++) {
          sum += basis[BAND * i + row] * basis[BAND * i + column];
        }
        this.factor[(span + row) * BAND + row - column] += sum;
      }
    }
  }

  private factorise(): void {
    const { factor } = this;
    for (let row = 0; row < factor.length / BAND; row++) {
      for (let k = Math.min(row, BAND - 1); k >= 0; k--) {
        const column = row - k;
        let rest = factor[row * BAND + k];
        for (let j = 1; k + j < BAND; j++) rest -= factor[row * BAND + k + j] * factor[column * BAND + j];
        factor[row * BAND + k] = k === 0 ? Math.sqrt(rest) : rest / factor[column * BAND];
      }
    }
  }

  private solveInPlace(values: Float64Array): void {
    const { factor } = this;
    for (let row = 0; row < values.length; row++) {
      for (let k = 1; k < BAND && k <= row; k++) values[row] -= factor[row * BAND + k] * values[row - k];
      values[row] /= factor[row * BAND];
    }
    for (let row = values.length - 1; row >= 0; row--) {
      values[row] /= factor[row * BAND];
      for (let k = 1; k < BAND && k <= row; k++) values[row - k] -= factor[row * BAND + k] * values[row];
    }
  }
}
