// For the page's own scripts. Text always goes in as text, never as markup.

// An element with these properties.
/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties?: object, ...children: Child[]) => HTMLElementTagNameMap[Tag]} */
export function part(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
