/** The library stores and reads back only the fields that a model lists. */
export function keepInPayload(model: object, field: string): void {
  const { IN_PAYLOAD: fields } = model as { IN_PAYLOAD: string[] };
  Object.defineProperty(model, 'IN_PAYLOAD', { value: [...fields, field], configurable: true });
}
