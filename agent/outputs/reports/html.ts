import { readBundled } from "../bundle.js";

/** One HTML file that needs nothing else: the named page with its script, its styles and `data` inside it. */
export async function reportHtml(page: string, data: unknown): Promise<string> {
  const [html, script, styles] = await Promise.all(["html", "js", "css"].map((type) => readBundled(`${page}.${type}`)));
  // With no "<" in it, no name can end the data's element.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  const parts = [
    `<style>${styles}</style>`,
    `<script type="application/json" id="data">${json}</script>`,
    `<script type="module">${script}</script>`,
  ];
  return html.replace("</head>", () => `${parts.join("\n")}\n</head>`);
}
