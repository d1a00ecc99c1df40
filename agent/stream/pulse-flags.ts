/** Finds index pulses in a column beside the edges: a row has one if its value has changed, and not to 0. */
export class PulseFlags {
  private last = Number.NaN;

  /** That suits a flag that is 1 on one row, a level, a count of pulses, and the timer's value at the latest pulse. */
  timesS(values: Float64Array, rowTimesS: Float64Array): Float64Array {
    const timesS: number[] = [];
    values.forEach((value, row) => {
      if (Number.isNaN(value)) return;
      const isPulse = value !== 0 && value !== this.last && !Number.isNaN(this.last);
      if (isPulse && Number.isFinite(rowTimesS[row])) timesS.push(rowTimesS[row]);
      this.last = value;
    });
    return Float64Array.from(timesS);
  }
}
