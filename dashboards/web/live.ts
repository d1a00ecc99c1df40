import type { AgentReport, LiveUpdate } from "../../agent/outputs/web/api.js";
import { byId, show } from "./dom.js";
import { followAgent } from "./feed.js";
import { localTime } from "./format.js";
import { AssetPanel } from "./panels/asset.js";
import { conditionTile } from "./panels/condition.js";
import { alertList, outputList } from "./panels/lists.js";
import "./theme.css";
import "./layout.css";
import "./live.css";

const panels = new Map<string, AssetPanel>();
let heardAtMs: number | undefined;

function showUpdate({ status, events }: LiveUpdate): void {
  heardAtMs = Date.now();
  showLink("live", status.assets.some(({ condition }) => condition === "alert") ? "Alert" : status.agent);
  byId("main").hidden = false;
  show(byId("agent"), status.agent);
  show(byId("overview"), ...status.assets.map(conditionTile));
  show(byId("alerts"), alertList(status));
  show(byId("outputs"), outputList(status));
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
  byId("trouble").hidden = failing.length === 0;
  show(byId("trouble"), `Results and alerts are not reaching ${failing.join(" or ")}.`);
}

/** The assets change only when the agent restarts with another config. */
function arrangePanels({ assets }: AgentReport): void {
  const ids = assets.map(({ id }) => id);
  if (ids.join() === [...panels.keys()].join()) return;
  panels.clear();
  for (const id of ids) panels.set(id, new AssetPanel(id));
  byId("assets").replaceChildren(...[...panels.values()].map(({ root }) => root));
}

function showStale(): void {
  showLink("stale", "Stale");
  const since = heardAtMs === undefined ? "" : ` What you see is from ${localTime(heardAtMs)}.`;
  show(byId("stale"), `The agent does not answer.${since} This page keeps trying.`);
}

function showLink(link: "live" | "stale", tabTitle: string): void {
  document.body.className = link;
  document.title = `${tabTitle} · ModeWatch`;
  show(byId("link"), link === "live" ? "Live" : "Stale");
  byId("stale").hidden = link === "live";
}

followAgent(showUpdate, showStale);
