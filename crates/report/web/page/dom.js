// The scripts of this folder are joined into one. Text enters the page only as text nodes.

/** @type {Rate} */
const SOLVENT = ["1", 1];

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} parent
 */
function find(selector, type, parent = document) {
  const found = parent.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => void} action
 */
function button(text, action) {
  const element = make("button", "", text);
  element.addEventListener("click", action);
  return element;
}

/** @param {boolean} checked */
function checkbox(checked) {
  return Object.assign(make("input"), { type: "checkbox", checked });
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return element;
}

/**
 * A picture's boxes, each with its bank or state.
 * @param {ParentNode} parent
 */
function boxes(parent) {
  const nodes = [...parent.querySelectorAll(".node:not(.reference)")];
  return nodes.map((node) => ({ node, id: Number(node.getAttribute("data-id")) }));
}

/** @type {Data} */
const data = JSON.parse(find("#data", HTMLScriptElement).text);
