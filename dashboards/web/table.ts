import { element } from "./dom.js";

/** `columns`: each one's name and unit. */
export function table(columns: string[][], rows: HTMLElement[]): HTMLElement {
  const heads = columns.map(([name, unit]) => element("th", "", name, element("small", "", unit)));
  return element("table", "modes", element("thead", "", element("tr", "", ...heads)), element("tbody", "", ...rows));
}
