import type { Model } from "../../../models/model.js";
import { solveModes } from "../../../models/modes.js";

const DAMPING_RATIO = 0.01;
const SENSOR_NOISE_MS2 = 0.002;
/** The random kick per sample to each mode, which gives it an amplitude of about 0.03 m/s². */
const KICK_MS2 = 0.003;

/** A frame that sways in the wind, as accelerometers on all its DOFs see it. */
export class SimulatedFrame {
  private modes: { frequencyHz: number; shape: number[] }[];
  /** Each mode's oscillation as a complex number that turns and decays. */
  private readonly phasors: { re: number; im: number }[];

  constructor(
    private readonly model: Model,
    private readonly rateHz: number,
  ) {
    this.modes = solveModes(model).modes;
    this.phasors = this.modes.map(() => ({ re: 0, im: 0 }));
  }

  /** From now on, one element has this share of its stiffness in the model. */
  weaken(elementId: string, share: number): void {
    const elements = this.model.elements.map((element) =>
      element.id === elementId
        ? { ...element, stiffness: element.stiffness?.map((row) => row.map((value) => share * value)) }
        : element,
    );
    this.modes = solveModes({ ...this.model, elements }).modes;
  }

  /** The next `count` samples of each DOF, in m/s². */
  sample(count: number): number[][] {
    const channels = this.model.dofs.map(() => Array.from({ length: count }, () => SENSOR_NOISE_MS2 * normal()));
    this.modes.forEach(({ frequencyHz, shape }, mode) => {
      const stepRad = (2 * Math.PI * frequencyHz) / this.rateHz;
      const decay = Math.exp(-DAMPING_RATIO * stepRad);
      const [cos, sin] = [decay * Math.cos(stepRad), decay * Math.sin(stepRad)];
      for (let i = 0; i < count; i++) {
        const { re, im } = this.phasors[mode];
        this.phasors[mode] = { re: re * cos - im * sin + KICK_MS2 * normal(), im: re * sin + im * cos };
        for (const [dof, samples] of channels.entries()) samples[i] += shape[dof] * re;
      }
    });
    return channels;
  }
}

/** Box and Muller's transform. */
function normal(): number {
  return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
}
