export type Child = Node | string | false | undefined;

/** Strings become text nodes, so nothing that a user named can turn into markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...present(children));
  return node;
}

/** Touches only what has changed, so that a selection, the focus or a scroll position survives an update. */
export function show(parent: Node, ...children: Child[]): void {
  const wanted = present(children).map((child) => (typeof child === "string" ? new Text(child) : child));
  for (const extra of [...parent.childNodes].slice(wanted.length)) extra.remove();
  wanted.forEach((node, i) => {
    const shown = parent.childNodes[i];
    if (!shown) parent.appendChild(node);
    else if (shown.cloneNode().isEqualNode(node.cloneNode())) show(shown, ...node.childNodes);
    else shown.replaceWith(node);
  });
}

/** The element of the page's HTML that has this id. */
export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

/** One entry of a `.readings` list. */
export function reading(name: string, value: string): HTMLElement {
  return element("div", "", element("dt", "", name), element("dd", "", value));
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}
