/** By nearest rank, so the result is always a value that was measured. */
export function percentile(values, fraction) {
  return Float64Array.from(values).sort()[Math.ceil(values.length * fraction) - 1];
}

export const median = (values) => percentile(values, 0.5);
