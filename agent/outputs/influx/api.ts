import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import type { OutputsConfig } from "../../config/outputs.js";

export type InfluxConfig = NonNullable<OutputsConfig["influx"]>;

export interface Answer {
  status: number;
  /** The server's words on one line, with no credentials in them. */
  text: string;
  /** False for a web page or a TLS port's complaint, whose status says nothing about the points. */
  fromInflux: boolean;
  retryAfterS: number;
}

const LONGEST_BODY = 65_536;
const LONGEST_TEXT = 300;

/** InfluxDB's HTTP interface, alike for versions 1, 2 and 3. It rejects only when no answer comes. */
export class InfluxApi {
  private readonly aborter = new AbortController();

  constructor(
    private readonly config: InfluxConfig,
    private readonly answerWithinMs: number,
  ) {}

  /** With no lines this stores nothing, yet the server checks the credentials and the database. */
  write(lines: string[]): Promise<Answer> {
    const { config } = this;
    const body = lines.map((line) => `${line}\n`).join("");
    if (config.version === 1) return this.post("write", { db: config.database, precision: "ms" }, body);
    const place: Record<string, string> =
      config.version === 2 ? { org: config.org, bucket: config.bucket } : { bucket: config.database };
    return this.post("api/v2/write", { ...place, precision: "ms" }, body);
  }

  createDatabase(name: string): Promise<Answer> {
    return this.post("query", { q: `CREATE DATABASE "${name.replace(/["\\]/g, "\\$&")}"` }, "");
  }

  abort(): void {
    this.aborter.abort();
  }

  /** Not `fetch`: it refuses some ports, and an aborted attempt to connect keeps the process alive. */
  private post(path: string, query: Record<string, string>, body: string): Promise<Answer> {
    const url = new URL(this.config.url);
    url.pathname = `${url.pathname.replace(/\/+$/, "")}/${path}`;
    for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
    const headers = { "Content-Type": "text/plain; charset=utf-8", ...authorizationOf(this.config) };
    const options = { method: "POST", headers, agent: false, signal: this.aborter.signal };
    return new Promise((resolve, reject) => {
      const request = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options);
      const timer = setTimeout(() => {
        request.destroy(new Error(`no answer within ${this.answerWithinMs / 1000} s`));
      }, this.answerWithinMs);
      request.on("response", (response) => resolve(this.read(response)));
      request.on("error", reject);
      request.on("close", () => clearTimeout(timer));
      request.end(body);
    });
  }

  private async read(response: IncomingMessage): Promise<Answer> {
    let body = "";
    for await (const chunk of response.setEncoding("utf8")) {
      body += chunk;
      if (body.length > LONGEST_BODY) break;
    }
    const isPage = /^\s*</.test(body);
    const words = isPage ? "a web page, not an answer of InfluxDB" : reasonIn(body);
    // A proxy may quote the request.
    const text = secretsOf(this.config).reduce((rest, secret) => rest.replaceAll(secret, "***"), words);
    return {
      status: response.statusCode ?? 0,
      text: text.replace(/\s+/g, " ").trim().slice(0, LONGEST_TEXT),
      fromInflux: !isPage && !body.includes("HTTP request to an HTTPS server"),
      retryAfterS: Number(response.headers["retry-after"]) || 0,
    };
  }
}

function authorizationOf(config: InfluxConfig): { Authorization?: string } {
  if (config.version === 2) return { Authorization: `Token ${config.token}` };
  if (config.version === 3) return config.token ? { Authorization: `Bearer ${config.token}` } : {};
  if (config.username === undefined) return {};
  return { Authorization: `Basic ${Buffer.from(`${config.username}:${config.password ?? ""}`).toString("base64")}` };
}

function secretsOf(config: InfluxConfig): string[] {
  const { password, searchParams } = new URL(config.url);
  const inHeader = authorizationOf(config).Authorization?.replace(/^\w+ /, "");
  const secrets = [inHeader, config.version === 1 && config.password, password, searchParams.get("p")];
  return secrets.filter((secret): secret is string => Boolean(secret));
}

function reasonIn(body: string): string {
  try {
    const { error, message } = JSON.parse(body);
    return [message, error].find((reason) => typeof reason === "string") ?? body;
  } catch {
    return body;
  }
}

/** What stands in the way of all writing, with its remedy; nothing if the answer is about the points themselves. */
export function obstacleIn({ status, text, fromInflux }: Answer): string | undefined {
  const said = `HTTP ${status}${text && ` (${text})`}`;
  if (status === 401 || status === 403) return `${said}; check the credentials and their right to write`;
  if (status === 404) return `${said}; check the url and version, and that the database or bucket exists`;
  if (status === 413) return undefined;
  if (status >= 429) return said;
  const isAboutPoints = (status >= 200 && status < 300) || status === 400 || status === 422;
  return isAboutPoints && fromInflux ? undefined : `${said}; check the url`;
}
