import { PASSBAND_OF_RATE } from "../../numerics/decimator.js";
import { type ReferenceMode, referenceModes } from "../detection/reference.js";
import type { ShiftLimits } from "../detection/shift-test.js";
import type { WindowPlan } from "../stream/sample-windows.js";
import { type ChannelOf, channelsOfKind, VIBRATION_KINDS, type VibrationChannel } from "./channels.js";
import type { Asset } from "./load.js";
import { hopOf } from "./schema.js";

/** Everything about an asset's modal analysis that follows from its config. */
export interface ModalPlan extends WindowPlan {
  source: number;
  sensors: (VibrationChannel & { column: number })[];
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
const FEWEST_PERSIST_WINDOWS = 3;

export function planModal(asset: Asset): ModalPlan | undefined {
  if (!asset.modal) return undefined;
  const { windowS, bandHz } = asset.modal;
  const hopS = hopOf(asset.modal);
  const source = asset.sources.findIndex(({ channels }) => channelsOfKind(channels, VIBRATION_KINDS).length > 0);
  const { channels, rateHz = Number.NaN } = asset.sources[source];
  const sensors = channelsOfKind(channels, VIBRATION_KINDS);

  const keeping = (topHz: number): number => Math.max(1, Math.floor((PASSBAND_OF_RATE * rateHz) / topHz));
  const modelTopHz = asset.modelModes?.modes.slice(0, KEPT_MODEL_MODES).at(-1)?.frequencyHz ?? 0;
  const decimation = bandHz
    ? keeping(bandHz[1])
    : Math.min(Math.ceil((windowS * rateHz) / COMFORTABLE_SAMPLES), keeping(MODEL_HEADROOM * modelTopHz));
  const unaliasedHz: [number, number] | undefined =
    decimation > 1 ? [0, (PASSBAND_OF_RATE * rateHz) / decimation] : undefined;
  const searchedHz = bandHz ?? unaliasedHz;

  const overlappingWindows = Math.ceil(windowS / hopS);
  // One more than overlap, so that no single disturbance is in all of them.
  const { shiftPct, persistWindows = Math.max(FEWEST_PERSIST_WINDOWS, overlappingWindows + 1) } = asset.alerts;
  return {
    source,
    sensors,
    tachometer: channelsOfKind(channels, ["speed"]).at(0),
    rateHz,
    decimation,
    windowS,
    hopS,
    bandHz: searchedHz,
    reference: referenceModes(asset.modelModes, sensors, searchedHz ?? [0, rateHz / 2]),
    overlappingWindows,
    limits: { shiftPct, persistWindows },
  };
}
