import type { AssetReport, Condition } from "../../../agent/outputs/web/api.js";
import { element } from "../dom.js";
import { duration, significant } from "../format.js";

const TITLES: Record<Condition, string> = {
  alert: "Alert",
  "no-data": "No data",
  filling: "Filling its window",
  "no-result": "No result",
  healthy: "Healthy",
};

/** The five-second answer: which asset, how it is, and why. */
export function conditionTile(asset: AssetReport): HTMLElement {
  const tile = element(
    "a",
    `tile ${asset.condition}`,
    element("span", "tile-asset", asset.id),
    element("strong", "tile-condition", TITLES[asset.condition]),
    ...reasonsFor(asset).map((reason) => element("span", "tile-reason", reason)),
  );
  tile.href = `#asset-${asset.id}`;
  return tile;
}

function reasonsFor(asset: AssetReport): string[] {
  const { condition, activeAlerts, sources, analyses } = asset;
  if (activeAlerts.length > 0) return activeAlerts.map(({ message }) => message);
  const absences = sources
    .filter(({ connected }) => !connected)
    .map(({ name, problem = "not connected" }) => `${name}: ${problem}`);
  if (condition === "no-data") return absences;
  if (condition === "healthy") return [evidenceOfHealth(asset), ...absences];
  if (condition === "filling") {
    const leftS = Math.max(...analyses.map(({ windowS, filledRatio }) => windowS * (1 - filledRatio)));
    return [
      leftS > 0 ? `Needs ${duration(Math.ceil(leftS))} more of signal.` : "Analysing the first window.",
      ...absences,
    ];
  }
  const problems = analyses.flatMap(({ problem }) => problem ?? []);
  return problems.length > 0 ? problems : ["No measured mode matches the model."];
}

/** A shift must persist before it raises an alert, so a healthy asset may stand beyond its limit for a while. */
function evidenceOfHealth({ modes, torsion, shiftLimitPct }: AssetReport): string {
  const shiftsPct = modes?.modes.flatMap(({ shiftPct }) => shiftPct ?? []) ?? [];
  if (shiftsPct.length > 0) {
    const largestPct = Math.max(...shiftsPct.map(Math.abs));
    const watch = largestPct > shiftLimitPct ? " An alert follows if it persists." : "";
    return `Largest shift ${largestPct.toFixed(2)} %, limit ${shiftLimitPct} %.${watch}`;
  }
  if (!torsion) return "No model to compare its modes with.";
  if (torsion.state === "standstill") return "The shaft stands still.";
  return `${significant(torsion.meanRpm, 4)} rpm, torsional angle ${significant(torsion.angleRmsDeg, 3)}° RMS.`;
}
