// The dialog that lists every topic. The server sends a page of them at a time.

import { button, byId, element } from "./dom.js";
import { post } from "./server.js";

const TYPING_MS = 250;
const TOP = { name: "All topics" };

export class Topics {
  #dialog = byId("topics");
  #list = byId("topic-list");
  #find = byId("find");
  #onTopic;
  #trail = [TOP];
  #latest = 0; // Replies to earlier requests are dropped.
  #timer;

  constructor(onTopic) {
    this.#onTopic = onTopic;
    byId("topics-close").onclick = () => this.close();
    byId("topics-back").onclick = () => this.#go(this.#trail.slice(0, -1));
    byId("topics-more").onclick = () => this.#load(this.#list.children.length);
    this.#find.oninput = () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#load(0), TYPING_MS);
    };
  }

  get isOpen() {
    return this.#dialog.open;
  }

  open() {
    this.#dialog.showModal();
    this.#go([TOP]);
  }

  close() {
    this.#dialog.close();
  }

  #go(trail) {
    this.#trail = trail;
    this.#find.value = "";
    this.#list.replaceChildren();
    byId("topics-title").textContent = trail.at(-1).name;
    byId("topics-title").focus();
    byId("topics-back").hidden = trail.length === 1;
    this.#load(0);
  }

  async #load(start) {
    const { folder, document } = this.#trail.at(-1);
    const find = this.#find.value.trim();
    const request = ++this.#latest;
    const count = byId("topics-count");
    const { topics, total, message } = await post("topics", { folder, document, find, start }).catch((error) => error);
    if (request !== this.#latest) return;
    if (message) {
      count.textContent = message;
      return;
    }
    const items = topics.map((topic) => this.#item(topic));
    if (!start) this.#list.replaceChildren();
    this.#list.append(...items);
    if (start) items[0]?.firstChild.focus();
    else this.#list.parentElement.scrollTop = 0;
    const shown = this.#list.children.length;
    byId("topics-more").hidden = shown >= total;
    const all = `${total.toLocaleString("en")} ${total === 1 ? "topic" : "topics"}`;
    if (total) count.textContent = shown < total ? `${shown} of ${all}` : all;
    else count.textContent = find ? "No topic has that in its name. Try asking it as a question." : "Nothing is here now.";
  }

  #item(topic) {
    const choice = button("", () => {
      if (topic.inside) return this.#go([...this.#trail, topic]);
      this.close();
      this.#onTopic(topic);
    });
    choice.append(element("span", topic.name));
    if (topic.inside) {
      choice.className = "folder";
      choice.append(element("small", ` ${topic.inside.toLocaleString("en")} inside`));
    } else if (topic.within) choice.append(element("small", ` in ${topic.within}`));
    const item = element("li");
    item.append(choice);
    return item;
  }
}
