// Evaluates filters and properties with MapLibre's own code, for the tests to compare with.
//
// Standard input is a `Request` as JSON. Standard output is a JSON array with one answer for each
// case: "invalid", "unsupported", or the result for each feature.

import { readFileSync } from "node:fs";
import * as spec from "@maplibre/maplibre-gl-style-spec";

/**
 * @typedef {object} Sample A feature, and the zoom at which it is seen.
 * @property {number} zoom
 * @property {"Point" | "LineString" | "Polygon"} type
 * @property {number} [id]
 * @property {Record<string, unknown>} properties
 * @property {[number, number][][]} geometry In 8192ths of the tile.
 *
 * @typedef {object} Request
 * @property {Record<string, unknown>} state
 * @property {spec.ICanonicalTileID} tile
 * @property {Sample[]} features
 * @property {[string, any][]} cases The name of a property or "filter", and its value.
 *
 * @typedef {(globals: spec.GlobalProperties, feature: spec.Feature) => unknown} Evaluator
 */

/** @type {Request} */
const { state, tile, features, cases } = JSON.parse(readFileSync(0, "utf8"));

/** @type {Record<string, spec.StylePropertySpecification>} */
const definitions = Object.assign(
  {},
  ...Object.entries(spec.latest)
    .filter(([group]) => /^(layout|paint)_/.test(group))
    .map(([, properties]) => properties),
);

/**
 * Throws if MapLibre refuses the value.
 * @param {string} name
 * @param {any} value
 * @returns {Evaluator}
 */
function compile(name, value) {
  if (name === "filter") {
    const { filter } = spec.featureFilter(value, name, state);
    return (globals, feature) => filter(globals, feature, tile);
  }
  // Unlike a whole property, an expression alone may read the zoom and the feature anywhere.
  const compiled = spec.isExpression(value)
    ? spec.createExpression(value, name, definitions[name], state).value
    : spec.normalizePropertyExpression(value, name, definitions[name], state);
  if (Array.isArray(compiled)) {
    throw new Error(compiled[0].message);
  }
  return (globals, feature) => compiled.evaluate(globals, feature, {}, tile);
}

/**
 * Turns a result into something that JSON can hold.
 * @param {unknown} value
 * @returns {unknown}
 */
function plain(value) {
  if (value instanceof spec.Color) {
    return value.rgb.map((channel) => plain(Math.min(channel, 1)));
  }
  if (value instanceof spec.Formatted || value instanceof spec.ResolvedImage) {
    return plain(String(value));
  }
  if (typeof value === "number" && !Number.isFinite(value)) {
    return String(value);
  }
  if (typeof value === "string") {
    // Half of a surrogate pair becomes the replacement character.
    return Buffer.from(value).toString();
  }
  return Array.isArray(value) ? value.map(plain) : (value ?? null);
}

/**
 * MapLibre's evaluator makes something of any filter in the old syntax, but its validator refuses a
 * style that has a malformed one.
 * @param {any} filter
 * @returns {boolean}
 */
function isMalformedLegacyFilter(filter) {
  const layer = { id: "a", type: /** @type {const} */ ("fill"), source: "a", "source-layer": "a", filter };
  const validate = () => spec.validateStyleMin({ version: 8, sources: { a: { type: "vector" } }, layers: [layer] });
  return !spec.expression.isExpressionFilter(filter) && validate().length > 0;
}

/**
 * @param {[string, any]} question
 * @returns {unknown}
 */
function answer([name, value]) {
  // The only warning in compiling is that a filter mixes the two syntaxes.
  let isSupported = !(name === "filter" && isMalformedLegacyFilter(value));
  console.warn = () => {
    isSupported = false;
  };
  try {
    const evaluate = compile(name, value);
    console.warn = () => {};
    const results = features.map(({ zoom, geometry, ...feature }) => {
      const parts = geometry.map((part) => part.map(([x, y]) => ({ x, y })));
      return plain(evaluate({ zoom, isSupportedScript: () => true }, { ...feature, geometry: parts }));
    });
    return isSupported ? results : "unsupported";
  } catch {
    return isSupported ? "invalid" : "unsupported";
  }
}

process.stdout.write(JSON.stringify(cases.map(answer)));
