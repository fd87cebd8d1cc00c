// The page's script is this file, edits.js, widgets.js, live.js and page.js, joined in that order.

const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
