// Links to a source's web page, and to the phone numbers in a reply.

import { element } from "./dom.js";

const GAP = String.raw`[ .\u00a0\u2011–-]`;
const FORMS = [
  String.raw`\+\d{1,3}(?:${GAP}?\(?\d\)?){6,13}`,
  String.raw`(?:1${GAP}?)?(?:\(\d{3}\)${GAP}?|\d{3}${GAP})\d{3}${GAP}\d{4}`,
  String.raw`(?:1-)?8(?:00|33|44|55|66|77|88)-[\dA-Z][\dA-Z-]{5,10}[\dA-Z]`, // 1-800-FLOWERS
  String.raw`1[38]00 \d{3} \d{3}`,
  String.raw`0[1-9](?:[ .]\d{2}){4}`,
  String.raw`(?:\(0\d{1,4}\)|0\d{1,4}) \d{3,4} ?\d{3,4}`,
  String.raw`[2-9]\d\d[\u2011-](?![1-9]\d[05]0)\d{4}`, // But 500-1000 is a range.
  // These could be anything, unless the words before them say otherwise.
  String.raw`(?<=\b(?:[Cc]all|[Dd]ial|[Pp]hone|[Rr]ing|TTY)(?:ing)?(?: us)?(?: at| on|:)? )` +
    String.raw`(?:\d{3}-\d{4}|\d{7,11}|[2-9]-?1-?1|988|999|000|11\d|10[15])`,
];
const LABELLED = String.raw`(?<!\b(?:[Ff]orm|[Aa]ccount|[Cc]ase|[Oo]rder|[Ff]ax)(?: number)?(?: is|:)? )`;
const EXTENSION = String.raw`(?:,? ?(?:x|ext\.?|extension) ?(\d{1,5}))?`;
const PHONE = new RegExp(
  String.raw`(?<![\w$£€+-]|\d[.,])${LABELLED}(${FORMS.join("|")})${EXTENSION}(?!\w|[.,-]\d)`,
  "g",
);
const KEYPAD = "22233344455566677778889999";

function dialled(number, extension) {
  let digits = number
    .replace("(0)", "")
    .replace(/[A-Z]/g, (letter) => KEYPAD[letter.charCodeAt(0) - 65])
    .replace(/[^\d+]/g, "");
  if (/[A-Z]/.test(number)) digits = digits.slice(0, digits[0] === "1" ? 11 : 10); // A word may run over.
  return `tel:${digits}${extension ? `;ext=${extension}` : ""}`;
}

/** `text` as strings and phone numbers, which are links if `tappable`. */
export function withPhones(text, tappable) {
  const parts = [];
  let end = 0;
  for (const { 0: written, 1: number, 2: extension, index } of text.matchAll(PHONE)) {
    const phone = element(tappable ? "a" : "span", written, "phone");
    // Some browsers do not let a frame open the dialler in its own place.
    if (tappable) Object.assign(phone, { href: dialled(number, extension), target: "_top" });
    parts.push(text.slice(end, index), phone);
    end = index + written.length;
  }
  return [...parts, text.slice(end)];
}

/** A link, if a document's id is a web address that holds no password. */
export function webLink(id) {
  let url;
  try {
    url = new URL(id);
  } catch {
    return null;
  }
  if (!/^https?:\/\//i.test(id) || url.username || url.password) return null;
  const link = element("a", `Read more at ${url.host}`, "web");
  link.append(element("span", " (opens in a new tab)", "unseen"));
  return Object.assign(link, { href: url.href, target: "_blank", rel: "noopener noreferrer" });
}
