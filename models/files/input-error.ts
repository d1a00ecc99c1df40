/** A fault in what the user gave us. The message names the file, line or key, and the remedy. Exit status 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Does the work, and says in front of any fault of the input where it lies. */
export function blaming<Value>(place: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses is an AggregateError with an empty message.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
