import { expect } from '@jest/globals';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { http } from './http.js';
import { shared } from './tenant.js';

export const document = (await http(`${shared.url}/openapi.json`)).json;
const ajv = addFormats(new Ajv({ strict: false }));

/** A field that the document leaves out is as wrong as one that the answer does. */
function closed(schema) {
  if (typeof schema !== 'object' || Array.isArray(schema)) return schema;
  const copy = Object.fromEntries(Object.entries(schema).map(([key, value]) => [key, closed(value)]));
  return schema.properties ? { additionalProperties: false, ...copy } : copy;
}

export const operationOf = (method, path) =>
  document.paths[path.replace(/:(\w+)/g, '{$1}')]?.[method.toLowerCase()];

export function expectDocumented(method, path, { status, json }) {
  const { responses } = operationOf(method, path);
  const { schema } = responses[status < 400 ? status : 'default'].content['application/json'];
  ajv.validate(closed(schema), json);
  expect({ method, path, errors: ajv.errors }).toEqual({ method, path, errors: null });
}
