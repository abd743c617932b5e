import { document } from '../support/openapi.js';

/** Each operation, with its credentials, parameters and fields. */
export function openApiSurface() {
  return Object.entries(document.paths).flatMap(([path, item]) =>
    Object.entries(item)
      .filter(([, operation]) => operation.responses)
      .flatMap(([method, operation]) => operationLines(`api ${method.toUpperCase()} ${path}`, operation)),
  );
}

function operationLines(name, { security = [], parameters = [], requestBody = {}, responses }) {
  return [
    name,
    ...security.flatMap(Object.keys).map((scheme) => `${name} accepts ${scheme}`),
    ...parameters.map((parameter) => `${name} ${parameter.in} ${parameter.name}`),
    ...contentLines(`${name} takes`, requestBody, true),
    ...Object.entries(responses).flatMap(([status, response]) =>
      status === 'default'
        ? contentLines('api error', response, false)
        : [`${name} ${status}`, ...contentLines(`${name} ${status}`, response, false)],
    ),
  ];
}

function contentLines(name, body, isInput) {
  return Object.keys(body.content ?? {}).flatMap((type) =>
    fieldLines(
      `${name} ${type === 'application/json' ? '' : `${type} `}$`,
      body.content[type].schema,
      isInput,
    ),
  );
}

function fieldLines(name, given, isInput) {
  if (typeof given !== 'object') return [];
  const schema = given.$ref ? document.components.schemas[given.$ref.split('/').pop()] : given;
  const within = (path, part) => fieldLines(name + path, part, isInput);
  return [
    ...(schema.type ? [`${name}: ${schema.type}`] : [name]),
    ...(isInput && schema.nullable ? [`${name} = null`] : []),
    ...(schema.enum ?? []).map((value) => `${name} = ${JSON.stringify(value)}`),
    // As one line, so that a newly required field shows as a broken promise.
    ...(isInput && schema.properties ? [`${name} requires [${[...(schema.required ?? [])].sort()}]`] : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([field, part]) => within(`.${field}`, part)),
    ...within('[]', schema.items),
    ...within('.*', schema.additionalProperties),
    ...[schema.allOf, schema.oneOf, schema.anyOf].flat().flatMap((part) => within('', part)),
  ];
}
