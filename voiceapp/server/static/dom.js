// Callers' and documents' words reach the page only through `element`, as textContent.

export const byId = (id) => document.getElementById(id);

export function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function button(label, onclick, className = "") {
  return Object.assign(element("button", label, className), { type: "button", onclick });
}
