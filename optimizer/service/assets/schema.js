// Reads the study's JSON Schema: which forms a key may take, and how a value passes from one form to another.

const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const without = (object, ...keys) => Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));

// The schema with each reference replaced by what it names.
export function inlined(root) {
  const visit = (node) => {
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map(visit);
    const own = Object.fromEntries(Object.entries(without(node, "$ref", "$defs")).map(([key, child]) => [key, visit(child)]));
    return node.$ref ? { ...visit(root.$defs[node.$ref.split("/").pop()]), ...own } : own;
  };
  return visit(root);
}

// By kind: value, range, choices, same as, list, table, or typed (a table whose `type` tells its keys).
export function formsOf(schema) {
  if (schema.discriminator) return { typed: schema };
  const options = schema.anyOf ?? schema.oneOf;
  if (options) return Object.assign({}, ...options.map(formsOf));
  const types = [schema.type].flat();
  const needs = (key) => schema.required?.includes(key);
  if (schema.type === "null") return {};
  if (schema.type === "array") return { list: schema };
  if (schema.type === "object") return { [needs("max") ? "range" : needs("choices") ? "choices" : needs("same_as") ? "same as" : "table"]: schema };
  const others = types.filter((type) => type === "array" || type === "object");
  return Object.assign({ value: schema }, ...others.map((type) => formsOf({ type, items: schema.items })));
}

// A value that fits none of the key's forms still gets one, so that nothing in the file is hidden.
export function kindOf(value, forms) {
  if (value === undefined || value === "") return ["value", "typed", "table", "list"].find((kind) => forms[kind]) ?? "value";
  if (Array.isArray(value)) return "list";
  if (!isTable(value)) return "value";
  const marks = { choices: "choices", "same as": "same_as", range: "min" };
  const marked = Object.keys(marks).find((kind) => forms[kind] && spelling(value, marks[kind]));
  return marked ?? (forms.typed ? "typed" : forms.range && !forms.table ? "range" : forms.list && !forms.table ? "list" : "table");
}

export const squeezed = (word) =>
  String(word).toLowerCase().replace(/[\s_-]/g, "").replace("fibre", "fiber").replace("ise", "ize");

// The key under which a table holds `name`: a file may use another case, or a synonym.
export function spelling(table, name, schema = {}) {
  const names = [name, ...(schema["x-synonyms"] ?? [])].map(squeezed);
  return Object.hasOwn(table, name) ? name : Object.keys(table).find((key) => names.includes(squeezed(key)));
}

// Whether a key belongs to the section that its table has.
export function applies(property, table, schema) {
  const section = table.section ?? schema.properties?.section?.default;
  const isKnown = schema.properties?.section?.enum?.includes(section);
  return !isKnown || (property["x-sections"]?.includes(section) ?? true);
}

// What a key starts with. "" is a field that is shown but not filled in.
export function blank(schema, kind = kindOf(undefined, formsOf(schema))) {
  const form = formsOf(schema)[kind] ?? {};
  if (kind === "value") return form.const ?? (form.type === "boolean" ? true : "");
  if (kind === "list") return Array.from({ length: form.minItems || 1 }, () => blank(form.items ?? {}));
  const table = kind === "typed" ? form.oneOf[0] : form;
  const keys = Object.keys(table.properties ?? {}).filter((key) => table.required?.includes(key) || table.properties[key].const);
  return Object.fromEntries(keys.map((key) => [key, blank(table.properties[key])]));
}

const QUANTITY = /^\s*(-?\d+(?:\.\d+)?)(\s*[^\d.,\s].*)?$/;
// A new range reaches this far to either side of the value.
const REACH = 0.25;

function scaled(value, factor) {
  const [, number, unit] = QUANTITY.exec(value) ?? [];
  if (number === undefined) return value;
  const size = Number((number * factor).toPrecision(12));
  return unit ? `${size}${unit}` : size;
}

// The one value that stands for a range, a list or a set of choices.
function gist(value) {
  if (Array.isArray(value)) return gist(value[0] ?? "");
  if (!isTable(value)) return value ?? "";
  const [low, high] = [value.min, value.max].map((end) => QUANTITY.exec(end));
  if (low && high && low[2] === high[2]) return scaled(`${(Number(low[1]) + Number(high[1])) / 2}${low[2] ?? ""}`, 1);
  return gist(value.choices ?? value.min ?? "");
}

export function converted(value, schema, kind) {
  const forms = formsOf(schema);
  // A table may have a key that its plain value is short for.
  const short = forms.table?.["x-short-for"];
  const one = gist(short && isTable(value) ? value[short] : value);
  if (short && kind === "table") return { [short]: one };
  if (kind === "value") return forms.value.type === "integer" && typeof one === "number" ? Math.round(one) : one;
  if (kind === "choices") return { choices: [one, ""] };
  if (kind === "list") return blank(schema, kind).map((entry) => (entry === "" ? one : entry));
  if (kind !== "range") return blank(schema, kind);
  const ends = [1 - REACH, 1 + REACH].map((factor) => (QUANTITY.test(one) ? scaled(one, factor) : ""));
  const [min, max] = parseFloat(one) < 0 ? ends.reverse() : ends;
  return forms.value?.type === "integer" && one !== "" ? { min: Math.floor(min), max: Math.ceil(max) } : { min, max };
}

// The document as it is saved: with no field that is yet to be filled in.
export function filled(node) {
  if (Array.isArray(node)) return node.filter((entry) => entry !== "").map(filled);
  if (!isTable(node)) return node;
  return Object.fromEntries(Object.entries(node).filter(([, child]) => child !== "").map(([key, child]) => [key, filled(child)]));
}

export { isTable, without };
