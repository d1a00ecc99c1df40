import type { AgentReport, LiveUpdate } from "../../agent/outputs/web/api.js";
import { show } from "./dom.js";
import { followAgent } from "./feed.js";
import { localTime } from "./format.js";
import { AssetPanel } from "./panels/asset.js";
import { conditionTile } from "./panels/condition.js";
import { alertList, outputList } from "./panels/lists.js";
import "./theme.css";
import "./live.css";

const panels = new Map<string, AssetPanel>();
let heardAtMs: number | undefined;

function part(selector: string): HTMLElement {
  return document.querySelector(selector) as HTMLElement;
}

function showUpdate({ status, events }: LiveUpdate): void {
  heardAtMs = Date.now();
  showLink("live", status.assets.some(({ condition }) => condition === "alert") ? "Alert" : status.agent);
  part("main").hidden = false;
  show(part("#agent"), status.agent);
  show(part("#overview"), ...status.assets.map(conditionTile));
  show(part("#alerts"), alertList(status));
  show(part("#outputs"), outputList(status));
  showTrouble(status);
  arrangePanels(status);
  for (const asset of status.assets) {
    const own = events.filter((event) => event.asset === asset.id);
    panels.get(asset.id)?.update(asset, own, status.time);
  }
}

/** A failing output means that an alert would reach no one, so it is also said at the top. */
function showTrouble({ outputs, storeProblem }: AgentReport): void {
  const failing = [
    ...(storeProblem ? ["the store"] : []),
    ...outputs.flatMap(({ name, problem }) => (problem ? name : [])),
  ];
  part("#trouble").hidden = failing.length === 0;
  show(part("#trouble"), `Results and alerts are not reaching ${failing.join(" or ")}.`);
}

/** The assets change only when the agent restarts with another config. */
function arrangePanels({ assets }: AgentReport): void {
  const ids = assets.map(({ id }) => id);
  if (ids.join() === [...panels.keys()].join()) return;
  panels.clear();
  for (const id of ids) panels.set(id, new AssetPanel(id));
  part("#assets").replaceChildren(...[...panels.values()].map(({ root }) => root));
}

function showStale(): void {
  showLink("stale", "Stale");
  const since = heardAtMs === undefined ? "" : ` What you see is from ${localTime(heardAtMs)}.`;
  show(part("#stale"), `The agent does not answer.${since} This page keeps trying.`);
}

function showLink(link: "live" | "stale", tabTitle: string): void {
  document.body.className = link;
  document.title = `${tabTitle} · ModeWatch`;
  show(part("#link"), link === "live" ? "Live" : "Stale");
  part("#stale").hidden = link === "live";
}

followAgent(showUpdate, showStale);
