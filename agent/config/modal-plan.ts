import { PASSBAND_OF_RATE } from "../../numerics/decimator.js";
import { type ReferenceMode, referenceModes, type Sensor } from "../detection/reference.js";
import type { ShiftLimits } from "../detection/shift-test.js";
import type { WindowPlan } from "../stream/sample-windows.js";
import { type ChannelOf, channelsOfKind, VIBRATION_KINDS, type VibrationChannel } from "./channels.js";
import type { Asset } from "./load.js";
import { hopOf, persistWindowsOf } from "./schema.js";
import { type EncoderPlan, planEncoders } from "./torsion-plan.js";

/** Everything about an asset's modal analysis that follows from its config. */
export interface ModalPlan extends WindowPlan {
  source: number;
  vibration: (VibrationChannel & { column: number })[];
  /** On an asset with no vibration channels, these give the modes. Edges count as of infinite rate. */
  encoders?: EncoderPlan;
  sensors: Sensor[];
  /** A speed channel on the sensors' own clock. */
  tachometer?: ChannelOf<"speed"> & { column: number };
  /** Absent where all that the samples hold is searched. */
  bandHz?: [number, number];
  reference: ReferenceMode[];
  overlappingWindows: number;
  limits: ShiftLimits;
}

/** With no band given, a longer window is decimated to about this many samples a channel. */
const COMFORTABLE_SAMPLES = 2 ** 17;
/** … but never so far as to lose these first modes of the model, even if they are somewhat higher than it says. */
const KEPT_MODEL_MODES = 12;
const MODEL_HEADROOM = 1.3;

export function planModal(asset: Asset): ModalPlan | undefined {
  if (!asset.modal) return undefined;
  const { windowS } = asset.modal;
  const hopS = hopOf(asset.modal);
  const vibrating = asset.sources.findIndex(({ channels }) => channelsOfKind(channels, VIBRATION_KINDS).length > 0);
  const encoders = vibrating < 0 ? planEncoders(asset) : undefined;
  const source = encoders?.source ?? vibrating;
  const { channels, rateHz = Number.POSITIVE_INFINITY } = asset.sources[source];
  const vibration = channelsOfKind(channels, VIBRATION_KINDS);
  const sensors = encoders ? [twistSensor(encoders.encoders.map(({ dof }) => dof))] : vibration;

  const decimation = encoders ? 1 : decimationOf(asset, asset.modal, rateHz);
  const unaliasedHz: [number, number] | undefined =
    decimation > 1 ? [0, (PASSBAND_OF_RATE * rateHz) / decimation] : undefined;
  const bandHz = asset.modal.bandHz ?? unaliasedHz;
  const { shiftPct, persistWindows = persistWindowsOf(windowS, hopS) } = asset.alerts;
  return {
    source,
    vibration,
    encoders,
    sensors,
    tachometer: channelsOfKind(channels, ["speed"]).at(0),
    rateHz,
    decimation,
    windowS,
    hopS,
    bandHz,
    reference: referenceModes(asset.modelModes, sensors, bandHz ?? [0, rateHz / 2]),
    overlappingWindows: Math.ceil(windowS / hopS),
    limits: { shiftPct, persistWindows },
  };
}

/** Two encoders are one sensor: of the first one's angle less the second's. */
function twistSensor(dofs: (string | undefined)[]): Sensor {
  return dofs.includes(undefined) ? { kind: "angle" } : { kind: "angle", dof: dofs[0], lessDof: dofs[1] };
}

function decimationOf({ modelModes }: Asset, { windowS, bandHz }: NonNullable<Asset["modal"]>, rateHz: number): number {
  const keeping = (topHz: number): number => Math.max(1, Math.floor((PASSBAND_OF_RATE * rateHz) / topHz));
  if (bandHz) return keeping(bandHz[1]);
  const modelTopHz = modelModes?.modes.slice(0, KEPT_MODEL_MODES).at(-1)?.frequencyHz ?? 0;
  return Math.min(Math.ceil((windowS * rateHz) / COMFORTABLE_SAMPLES), keeping(MODEL_HEADROOM * modelTopHz));
}
