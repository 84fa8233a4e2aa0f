const SUPPORTED_KEYWORDS = new Set(['type', 'description', 'enum', 'const']);

/** A JSON Schema in the subset that vendors can enforce: every key required, no others allowed, and no bounds. */
export function strictSchema(schema: object): Record<string, unknown> {
  const { properties, items, anyOf } = schema as {
    properties?: Record<string, object>;
    items?: object;
    anyOf?: object[];
  };
  return {
    ...Object.fromEntries(Object.entries(schema).filter(([keyword]) => SUPPORTED_KEYWORDS.has(keyword))),
    ...(items && { items: strictSchema(items) }),
    ...(anyOf && { anyOf: anyOf.map(strictSchema) }),
    ...(properties && {
      properties: Object.fromEntries(Object.entries(properties).map(([name, each]) => [name, strictSchema(each)])),
      required: Object.keys(properties),
      additionalProperties: false,
    }),
  };
}

/** Turns a union of objects into one object whose properties are unions. OpenAI and Anthropic refuse a union at the root. */
export function withObjectRoot(schema: object): object {
  const { anyOf } = schema as { anyOf?: { properties?: Record<string, object> }[] };
  if (!anyOf) return schema;
  const choices: Record<string, { anyOf: object[] }> = {};
  for (const [name, each] of anyOf.flatMap(({ properties }) => Object.entries(properties ?? {}))) {
    (choices[name] ??= { anyOf: [] }).anyOf.push(each);
  }
  return { type: 'object', properties: choices };
}
