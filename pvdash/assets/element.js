// The page's script is this file and the others that views/shell.py lists, joined in that order.

const element = (tag, properties, ...children) => {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
};
