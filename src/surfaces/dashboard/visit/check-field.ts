import { InvalidInput } from '#platform/validation/public-error.js';

/** Runs a check that names its input by a JSON path, and reports its refusal as one of a form's field. */
export function checkField(field: string, check: () => unknown, lead = ''): void {
  try {
    check();
  } catch (error) {
    throw error instanceof InvalidInput ? new InvalidInput(field, lead + error.problem) : error;
  }
}
