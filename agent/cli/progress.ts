import { Presets, SingleBar } from "cli-progress";

/** Work that ends sooner than this needs no bar. */
const PATIENCE_MS = 500;

export interface ProgressBar {
  /** Gives the function that a stage reports its own share to. The stage fills the bar from `from` to `to`. */
  stage(name: string, from: number, to: number): (share: number) => void;
  stop(): void;
}

/** A bar on stderr that appears once the work takes long, and only on a terminal. It leaves nothing behind. */
export function progressBar(): ProgressBar {
  const startMs = performance.now();
  const options = {
    format: "{bar} {percentage}% {name}",
    clearOnComplete: true,
    linewrap: true,
    stream: process.stderr,
  };
  const bar = new SingleBar(options, Presets.shades_classic);
  return {
    stage: (name, from, to) => (share) => {
      if (performance.now() - startMs < PATIENCE_MS) return;
      const done = from + share * (to - from);
      if (bar.isActive) bar.update(done, { name });
      else bar.start(1, done, { name });
    },
    stop: () => bar.stop(),
  };
}
