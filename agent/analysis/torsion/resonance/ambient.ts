import { Decimator } from "../../../../numerics/decimator.js";
import { type Identification, identifyModes } from "../../modal/identify.js";
import { type EvenSignal, withoutMovingOrders } from "./even-signal.js";
import type { ShaftSignal } from "./signals.js";

/** The modes that random torque excites. */
export function ambientModes(signal: ShaftSignal, even: EvenSignal): Pick<Identification, "modes" | "harmonics"> {
  const cleanDeg = even.turns ? withoutMovingOrders(even, even.turns) : even.valuesDeg;
  const halved = new Decimator(2).push(cleanDeg);
  // A free shaft's angle falls steeply with frequency; its velocity leaks far less.
  const samples = signal.kind === "twist" ? halved : halved.subarray(1).map((angleDeg, n) => angleDeg - halved[n]);
  const rateHz = even.rateHz / 2;
  const bandHz: [number, number] = [signal.bandHz[0], Math.min(signal.bandHz[1], 0.4 * rateHz)];
  return identifyModes({ rateHz, channels: [samples], names: [signal.kind], bandHz });
}
