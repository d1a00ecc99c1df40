/** If stopping takes longer, something hangs. Nothing is lost by leaving: results are stored as they come. */
const STOP_DEADLINE_MS = 4500;

/** Resolves at Ctrl-C or SIGTERM. Further signals do nothing, since npm and the terminal each send one. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
      process.on(signal, () => {
        setTimeout(() => process.exit(1), STOP_DEADLINE_MS).unref();
        resolve();
      });
    }
  });
}
