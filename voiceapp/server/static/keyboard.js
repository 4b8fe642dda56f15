// Keys on the screen, for a kiosk that has no keyboard. They type into one field.

import { button, element } from "./dom.js";

const ROWS = ["1234567890", "qwertyuiop", "asdfghjkl'", "zxcvbnm"];

export function addKeys(board, field) {
  const key = (label, edit, className) => {
    const type = () => {
      field.value = edit(field.value).slice(0, field.maxLength);
      field.scrollLeft = field.scrollWidth;
      field.dispatchEvent(new Event("input"));
    };
    // Whoever can press Tab has a keyboard already.
    return Object.assign(button(label, type, className), { tabIndex: -1 });
  };
  const rows = ROWS.map((letters) => [...letters].map((letter) => key(letter, (text) => text + letter)));
  rows.at(-1).push(key("Delete", (text) => text.slice(0, -1), "wide"));
  rows.push([key("Space", (text) => `${text} `)]);
  for (const keys of rows) board.appendChild(element("div")).append(...keys);
}
